;; Scans records into the cells of a batch, and the arrays and objects within them into nodes. It stops before a record
;; that is not valid, has a key without a cell or has a key twice, and leaves that one to the general scanner.
;;
;; Positions count from the start of memory, where the bytes lie. They end in zeros, at which every scan stops. The
;; addresses are written out, because an offset costs nothing. workspace.ts has the same ones, and says what they hold:
;;
;;   0x240000 EDGES      0x240200 SPLATS     0x240300 STATE      0x241000 BUCKETS    0x250000 LEADS
;;   0x300000 TAGS       0x320000 LINES      0x340000 ROOTS      0x400000 BOUNDS
;;   0x500000 NODE_TAGS  0x600000 NODE_BOUNDS                    0x700000 NODE_LINKS
;;
;; Tags are those of batch.ts: 0 TEXT, 1 NUMBER, 2 TRUE, 3 FALSE, 4 NULL, 5 NESTED and 6 ABSENT, with the bits
;; 8 NON_ASCII, 16 SPECIAL and 32 ESCAPED. Nodes also have those of nodes.ts: 29 OBJECT, 157 ARRAY and 129 SHORT_NUMBER.
(module
  (import "workspace" "memory" (memory 1))
  ;; Adds the lead that stands at a position, in front of a bucket's chain. Gives its address, or 0.
  (import "workspace" "learn" (func $learn (param i32) (param i32) (result i32)))
  (import "workspace" "unescape" (func $unescape (param i32) (param i32) (param i32) (result i32)))

  ;; The tag of the value that one of the functions below has last passed.
  (global $tag (mut i32) (i32.const 0))
  ;; Line ends passed so far.
  (global $lines (mut i32) (i32.const 0))
  ;; Where a function that gave 0 had got to.
  (global $reached (mut i32) (i32.const 0))
  ;; Set at a number that may be too large for a rule, and at a nested key with an escape.
  (global $needsParser (mut i32) (i32.const 0))
  ;; Bits for what `checkText` looks for: 1 and 2 from EDGES, 4 an escape that may be a blank or an accent, 8 a
  ;; nested text with a space at one end, and 16 what may be an accent of its own.
  (global $seen (mut i32) (i32.const 0))

  (func $space (param $at i32) (result i32)
    (local $byte i32)
    (loop $next
      (local.set $byte (i32.load8_u (local.get $at)))
      (local.set $at (i32.add (local.get $at) (i32.const 1)))
      (br_if $next (i32.eq (local.get $byte) (i32.const 32)))
      (if (i32.eq (local.get $byte) (i32.const 10))
        (then (global.set $lines (i32.add (global.get $lines) (i32.const 1))) (br $next)))
      (if (i32.eq (local.get $byte) (i32.const 13))
        (then
          (global.set $lines (i32.add (global.get $lines) (i32.ne (i32.load8_u (local.get $at)) (i32.const 10))))
          (br $next)))
      (br_if $next (i32.eq (local.get $byte) (i32.const 9))))
    (i32.sub (local.get $at) (i32.const 1)))

  ;; Like the next ones, this gives the end of what begins at $at, or 0 where that is not valid.
  (func $digits (param $at i32) (result i32)
    (local $end i32)
    (local.set $end (local.get $at))
    (loop $next
      (if (i32.lt_u (i32.sub (i32.load8_u (local.get $end)) (i32.const 48)) (i32.const 10))
        (then (local.set $end (i32.add (local.get $end) (i32.const 1))) (br $next))))
    (global.set $reached (local.get $end))
    (select (local.get $end) (i32.const 0) (i32.gt_u (local.get $end) (local.get $at))))

  ;; Any number, from after its sign.
  (func $anyNumber (param $start i32) (result i32)
    (local $at i32) (local $sign i32) (local $exponent i32)
    (block $refuse
      (br_if $refuse (i32.eqz (local.tee $at (call $digits (local.get $start)))))
      (if (i32.eq (i32.load8_u (local.get $start)) (i32.const 48))
        (then (local.set $at (i32.add (local.get $start) (i32.const 1)))))
      (if (i32.eq (i32.load8_u (local.get $at)) (i32.const 46))
        (then (br_if $refuse (i32.eqz (local.tee $at (call $digits (i32.add (local.get $at) (i32.const 1))))))))
      (if (i32.eq (i32.or (i32.load8_u (local.get $at)) (i32.const 32)) (i32.const 101))
        (then
          (local.set $sign (i32.load8_u offset=1 (local.get $at)))
          (local.set $exponent
            (i32.add (i32.add (local.get $at) (i32.const 1))
                     (i32.or (i32.eq (local.get $sign) (i32.const 43)) (i32.eq (local.get $sign) (i32.const 45)))))
          (br_if $refuse (i32.eqz (local.tee $at (call $digits (local.get $exponent)))))
          (if (i32.gt_u (i32.sub (local.get $at) (local.get $exponent)) (i32.const 2))
            (then (global.set $needsParser (i32.const 1))))))
      (if (i32.gt_u (i32.sub (local.get $at) (local.get $start)) (i32.const 64))
        (then (global.set $needsParser (i32.const 1))))
      (return (local.get $at)))
    (i32.const 0))

  ;; The lengths of numbers cannot be foreseen, so a short one is passed with no branch that depends on them.
  (func $number (param $at i32) (result i32)
    (local $others i32) (local $whole i32) (local $length i32) (local $hasPoint i32)
    (if (i32.eq (i32.load8_u (local.get $at)) (i32.const 45))
      (then (local.set $at (i32.add (local.get $at) (i32.const 1)))))
    ;; Adding 70 makes the digits the ten largest signed bytes. A bit is set for each other byte, and for those past 16.
    (local.set $others
      (i32.xor (i32.const -1)
        (i8x16.bitmask
          (i8x16.gt_s (i8x16.add (v128.load (local.get $at)) (v128.load (i32.const 0x240240)))
                      (v128.load (i32.const 0x240250))))))
    (local.set $length (local.tee $whole (i32.ctz (local.get $others))))
    (local.set $hasPoint (i32.eq (i32.load8_u (i32.add (local.get $at) (local.get $whole))) (i32.const 46)))
    (if (local.get $hasPoint)
      (then (local.set $length (i32.ctz (i32.and (local.get $others) (i32.sub (local.get $others) (i32.const 1)))))))
    (block $unusual
      (br_if $unusual (i32.eqz (local.get $whole)))
      (br_if $unusual (i32.gt_u (local.get $length) (i32.const 15)))
      ;; No digit after the point, a leading zero, or an exponent.
      (br_if $unusual (i32.eq (local.get $length) (i32.add (local.get $whole) (i32.const 1))))
      (br_if $unusual
        (i32.and (i32.eq (i32.load8_u (local.get $at)) (i32.const 48)) (i32.gt_u (local.get $whole) (i32.const 1))))
      (local.set $length (i32.add (local.get $at) (local.get $length)))
      (br_if $unusual (i32.eq (i32.or (i32.load8_u (local.get $length)) (i32.const 32)) (i32.const 101)))
      (return (local.get $length)))
    (call $anyNumber (local.get $at)))

  ;; Gives a valid number's tag. Where it is short, its units and scale go into the links at $address.
  (func $readNumber (param $start i32) (param $end i32) (param $address i32) (result i32)
    (local $isNegative i32) (local $length i32) (local $digits i64) (local $point i64) (local $units i32)
    (local.set $isNegative (i32.eq (i32.load8_u (local.get $start)) (i32.const 45)))
    (local.set $start (i32.add (local.get $start) (local.get $isNegative)))
    (local.set $length (i32.sub (local.get $end) (local.get $start)))
    ;; The digits' values, the last in the highest byte. A point then has bit 4 set, and an `e` bit 6.
    (local.set $digits
      (i64.shl (i64.xor (i64.load (local.get $start)) (i64.const 0x3030303030303030))
               (i64.extend_i32_u (i32.sub (i32.const 64) (i32.shl (local.get $length) (i32.const 3))))))
    (if (i32.or (i32.gt_u (local.get $length) (i32.const 8))
                (i64.ne (i64.and (local.get $digits) (i64.const 0x4040404040404040)) (i64.const 0)))
      (then (return (i32.const 1))))
    (local.set $point (i64.and (local.get $digits) (i64.const 0x1010101010101010)))
    (i32.store offset=0x70000c (local.get $address)
      (i32.and (i32.shr_u (i32.wrap_i64 (i64.clz (local.get $point))) (i32.const 3)) (i32.const 7)))
    ;; The digits before a point move up into its place.
    (local.set $digits
      (select (local.get $digits)
        (i64.or
          (i64.shl (i64.and (local.get $digits) (i64.sub (i64.shr_u (local.get $point) (i64.const 4)) (i64.const 1))) (i64.const 8))
          (i64.and (local.get $digits) (i64.sub (i64.const 0) (i64.shl (local.get $point) (i64.const 4)))))
        (i64.eqz (local.get $point))))
    ;; Neighbours are joined into twos, fours and the whole.
    (local.set $digits (i64.shr_u (i64.mul (local.get $digits) (i64.const 2561)) (i64.const 8)))
    (local.set $digits
      (i64.shr_u (i64.mul (i64.and (local.get $digits) (i64.const 0x00ff00ff00ff00ff)) (i64.const 6553601)) (i64.const 16)))
    (local.set $units
      (i32.wrap_i64
        (i64.shr_u (i64.mul (i64.and (local.get $digits) (i64.const 0x0000ffff0000ffff)) (i64.const 42949672960001)) (i64.const 32))))
    (i32.store offset=0x700008 (local.get $address)
      (select (i32.sub (i32.const 0) (local.get $units)) (local.get $units) (local.get $isNegative)))
    (i32.const 129))

  ;; null, true or false. The constants are "null", "true" and "alse", little-endian.
  (func $word (param $at i32) (result i32)
    (local $word i32)
    (local.set $word (i32.load (local.get $at)))
    (if (i32.eq (local.get $word) (i32.const 0x6c6c756e))
      (then (global.set $tag (i32.const 4)) (return (i32.add (local.get $at) (i32.const 4)))))
    (if (i32.eq (local.get $word) (i32.const 0x65757274))
      (then (global.set $tag (i32.const 2)) (return (i32.add (local.get $at) (i32.const 4)))))
    (global.set $tag (i32.const 3))
    (select (i32.add (local.get $at) (i32.const 5)) (i32.const 0)
      (i32.and (i32.eq (i32.load8_u (local.get $at)) (i32.const 102))
               (i32.eq (i32.load offset=1 (local.get $at)) (i32.const 0x65736c61)))))

  ;; What follows a backslash.
  (func $escape (param $at i32) (result i32)
    (local $byte i32) (local $bytes v128) (local $high i32)
    (local.set $byte (i32.load8_u (local.get $at)))
    (if (i32.ne (local.get $byte) (i32.const 117))
      (then
        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (if (i32.or (i32.eq (local.get $byte) (i32.const 34))
                    (i32.or (i32.eq (local.get $byte) (i32.const 92)) (i32.eq (local.get $byte) (i32.const 47))))
          (then (return (local.get $at))))
        ;; A tab or a line end matters only at a text's edge.
        (if (i32.or (i32.eq (i32.load8_u (i32.sub (local.get $at) (i32.const 3))) (i32.const 34))
                    (i32.eq (i32.load8_u (local.get $at)) (i32.const 34)))
          (then (global.set $seen (i32.or (global.get $seen) (i32.const 4)))))
        (return
          (select (local.get $at) (i32.const 0)
            (v128.any_true
              (i8x16.eq (i8x16.splat (local.get $byte)) (v128.const i8x16 98 102 110 114 116 98 98 98 98 98 98 98 98 98 98 98)))))))
    ;; Blanks and accents lie below U+00C0, or begin with 03, 20 or 30.
    (local.set $high (i32.load16_u offset=1 (local.get $at)))
    (if (i32.or
          (i32.and (i32.eq (local.get $high) (i32.const 0x3030))
                   (i32.lt_u (i32.or (i32.load8_u offset=3 (local.get $at)) (i32.const 32)) (i32.const 99)))
          (i32.or (i32.eq (local.get $high) (i32.const 0x3330))
                  (i32.eq (i32.or (local.get $high) (i32.const 1)) (i32.const 0x3033))))
      (then (global.set $seen (i32.or (global.get $seen) (i32.const 4)))))
    (local.set $bytes (v128.load32_splat offset=1 (local.get $at)))
    (select (i32.add (local.get $at) (i32.const 5)) (i32.const 0)
      (i8x16.all_true
        (v128.or
          (i8x16.lt_u (i8x16.sub (local.get $bytes) (i8x16.splat (i32.const 48))) (i8x16.splat (i32.const 10)))
          (i8x16.lt_u
            (i8x16.sub (v128.or (local.get $bytes) (i8x16.splat (i32.const 32))) (i8x16.splat (i32.const 97)))
            (i8x16.splat (i32.const 6)))))))

  ;; The rest of a text. This one gives the position of the closing quote.
  (func $restOfText (param $at i32) (result i32)
    (local $bytes v128) (local $stops i32) (local $before i32) (local $tag i32) (local $byte i32)
    (loop $next
      (local.set $bytes (v128.load (local.get $at)))
      ;; The last test is unsigned: a byte is below 32 where taking it from 32 leaves something.
      (local.set $stops
        (i32.or (i32.const 0x10000)
          (i8x16.bitmask
            (v128.or
              (v128.or (i8x16.eq (local.get $bytes) (v128.load (i32.const 0x240200)))
                       (i8x16.eq (local.get $bytes) (v128.load (i32.const 0x240210))))
              (i8x16.gt_s (i8x16.sub_sat_u (v128.load (i32.const 0x240220)) (local.get $bytes))
                          (v128.const i64x2 0 0))))))
      (local.set $before (i32.and (i32.sub (local.get $stops) (i32.const 1)) (i32.xor (local.get $stops) (i32.const -1))))
      (local.set $tag
        (i32.or (local.get $tag)
          (i32.or
            (select (i32.const 8) (i32.const 0) (i32.and (local.get $before) (i8x16.bitmask (local.get $bytes))))
            (select (i32.const 16) (i32.const 0)
              (i32.and (local.get $before) (i8x16.bitmask (i8x16.eq (local.get $bytes) (v128.load (i32.const 0x240230)))))))))
      (if (v128.any_true (i8x16.eq (local.get $bytes) (v128.load (i32.const 0x240260))))
        (then (global.set $seen (i32.or (global.get $seen) (i32.const 16)))))
      (local.set $at (i32.add (local.get $at) (i32.ctz (local.get $stops))))
      (br_if $next (i32.eq (local.get $stops) (i32.const 0x10000)))
      (if (i32.eq (local.tee $byte (i32.load8_u (local.get $at))) (i32.const 34))
        (then (global.set $tag (local.get $tag)) (return (local.get $at))))
      (global.set $reached (local.get $at))
      (if (i32.eq (local.get $byte) (i32.const 92))
        (then
          (local.set $tag (i32.or (local.get $tag) (i32.const 48)))
          (br_if $next (local.tee $at (call $escape (i32.add (local.get $at) (i32.const 1))))))))
    (i32.const 0))

  ;; An array or an object of at most $levels levels. It adds a node for that and for each value within, in the order of
  ;; the bytes. While a node is open, its link to what comes after it holds its parent.
  (func $nested (export "nested") (param $at i32) (param $levels i32) (result i32)
    (local $node i32) (local $parent i32) (local $previous i32) (local $key i32) (local $closer i32)
    (local $byte i32) (local $start i32) (local $end i32) (local $tag i32) (local $wholeTag i32) (local $address i32)
    (local $bytes v128) (local $stops i32) (local $unescaped i32) (local $after i32)
    (local.set $node (i32.load (i32.const 0x240300)))
    (local.set $wholeTag (i32.const 5))
    (global.set $needsParser (i32.const 0))
    (block $refuse
      (loop $value
        (br_if $refuse (i32.ge_u (local.get $node) (i32.const 0x20000)))
        (if (i32.le_u (local.tee $byte (i32.load8_u (local.get $at))) (i32.const 32))
          (then
            (local.set $wholeTag (i32.or (local.get $wholeTag) (i32.const 16)))
            (local.set $at (i32.add (local.get $at) (i32.eq (local.get $byte) (i32.const 32))))
            (if (i32.le_u (local.tee $byte (i32.load8_u (local.get $at))) (i32.const 32))
              (then (local.set $byte (i32.load8_u (local.tee $at (call $space (local.get $at)))))))))
        (local.set $address (i32.shl (local.get $node) (i32.const 4)))
        (i32.store offset=0x700000 (local.get $address) (local.get $key))
        (i32.store offset=0x700004 (local.get $address) (local.get $previous))

        (block $item
          (block $passed
            (block $scalar
              (if (i32.eq (local.get $byte) (i32.const 34))
                (then
                  (local.set $end (local.tee $start (i32.add (local.get $at) (i32.const 1))))
                  ;; Commas are not looked for, so the text counts as SPECIAL.
                  (local.set $tag (i32.const 16))
                  (local.set $bytes (v128.load (local.get $start)))
                  ;; Signed, so bytes above 127 are less than 32 too.
                  (local.set $stops
                    (i8x16.bitmask
                      (v128.or
                        (v128.or (i8x16.eq (local.get $bytes) (v128.load (i32.const 0x240200)))
                                 (i8x16.eq (local.get $bytes) (v128.load (i32.const 0x240210))))
                        (i8x16.lt_s (local.get $bytes) (v128.load (i32.const 0x240220))))))
                  (local.set $end (i32.add (local.get $start) (i32.ctz (i32.or (local.get $stops) (i32.const 0x10000)))))
                  (if (i32.ne (i32.load8_u (local.get $end)) (i32.const 34))
                    (then
                      (br_if $refuse (i32.eqz (local.tee $end (call $restOfText (local.get $end)))))
                      (local.set $tag (i32.or (global.get $tag) (i32.const 16)))
                      (local.set $wholeTag (i32.or (local.get $wholeTag) (i32.and (local.get $tag) (i32.const 8))))))
                  (if (i32.or (i32.eq (i32.load8_u (local.get $start)) (i32.const 32))
                              (i32.eq (i32.load8_u (i32.sub (local.get $end) (i32.const 1))) (i32.const 32)))
                    (then (global.set $seen (i32.or (global.get $seen) (i32.const 8)))))
                  (local.set $at (i32.add (local.get $end) (i32.const 1)))
                  (br_if $scalar (i32.lt_u (local.get $tag) (i32.const 32)))
                  (local.set $unescaped (i32.load (i32.const 0x24031c)))
                  (br_if $scalar
                    (i32.gt_u (i32.add (local.get $unescaped) (i32.sub (local.get $end) (local.get $start))) (i32.const 0x23ff00)))
                  (local.set $after (call $unescape (local.get $start) (local.get $end) (local.get $unescaped)))
                  (br_if $scalar (i32.lt_s (local.get $after) (i32.const 0)))
                  ;; It now lies past the batch's length, where only text that is tagged NON_ASCII is decoded in the right way.
                  (local.set $tag (i32.const 24))
                  (local.set $start (local.get $unescaped))
                  (i32.store (i32.const 0x24031c) (local.tee $end (local.get $after)))
                  (br $scalar)))

              (local.set $start (local.get $at))
              (if (i32.le_u (local.get $byte) (i32.const 57))
                (then
                  (br_if $refuse (i32.eqz (local.tee $at (local.tee $end (call $number (local.get $at))))))
                  (local.set $tag (call $readNumber (local.get $start) (local.get $end) (local.get $address)))
                  (br $scalar)))

              ;; `[` and `{` differ in one bit, and each is two before its closing bracket.
              (if (i32.eq (i32.or (local.get $byte) (i32.const 32)) (i32.const 123))
                (then
                  (br_if $refuse (i32.lt_s (local.tee $levels (i32.sub (local.get $levels) (i32.const 1))) (i32.const 0)))
                  (i32.store8 offset=0x500000 (local.get $node)
                    (select (i32.const 29) (i32.const 157) (i32.eq (local.get $byte) (i32.const 123))))
                  (i32.store offset=0x600000 (i32.shl (local.get $node) (i32.const 3)) (local.get $at))
                  (i32.store offset=0x70000c (local.get $address) (local.get $parent))
                  (local.set $parent (local.get $node))
                  (local.set $previous (i32.const 0))
                  (local.set $node (i32.add (local.get $node) (i32.const 1)))
                  (local.set $closer (i32.add (local.get $byte) (i32.const 2)))
                  (local.set $at (i32.add (local.get $at) (i32.const 1)))
                  (if (i32.le_u (i32.load8_u (local.get $at)) (i32.const 32))
                    (then
                      (local.set $wholeTag (i32.or (local.get $wholeTag) (i32.const 16)))
                      (local.set $at (call $space (local.get $at)))))
                  (br_if $item (i32.ne (i32.load8_u (local.get $at)) (local.get $closer)))
                  (br $passed)))

              (br_if $refuse (i32.eqz (local.tee $at (local.tee $end (call $word (local.get $at))))))
              (local.set $tag (global.get $tag)))

            (i32.store8 offset=0x500000 (local.get $node) (local.get $tag))
            (i32.store offset=0x600000 (i32.shl (local.get $node) (i32.const 3)) (local.get $start))
            (i32.store offset=0x600004 (i32.shl (local.get $node) (i32.const 3)) (local.get $end))
            (local.set $previous (local.get $node))
            (local.set $node (i32.add (local.get $node) (i32.const 1))))

          ;; After a value come closing brackets, and then a comma.
          (loop $closers
            (local.set $byte (i32.load8_u (local.get $at)))
            (local.set $at (i32.add (local.get $at) (i32.const 1)))
            (br_if $item (i32.eq (local.get $byte) (i32.const 44)))
            (if (i32.ne (local.get $byte) (local.get $closer))
              (then
                (local.set $wholeTag (i32.or (local.get $wholeTag) (i32.const 16)))
                (local.set $start (i32.sub (local.get $at) (i32.const 1)))
                (br_if $closers (i32.ne (local.tee $at (call $space (local.get $start))) (local.get $start)))
                (br $refuse)))
            (local.set $address (i32.shl (local.get $parent) (i32.const 4)))
            (i32.store offset=0x600004 (i32.shl (local.get $parent) (i32.const 3)) (local.get $at))
            (i32.store offset=0x700008 (local.get $address) (local.get $previous))
            (local.set $previous (local.get $parent))
            (local.set $parent (i32.load offset=0x70000c (local.get $address)))
            (i32.store offset=0x70000c (local.get $address) (local.get $node))
            (if (local.get $parent)
              (then
                (local.set $levels (i32.add (local.get $levels) (i32.const 1)))
                (local.set $closer
                  (select (i32.const 125) (i32.const 93) (i32.eq (i32.load8_u offset=0x500000 (local.get $parent)) (i32.const 29))))
                (br $closers))))
          ;; The outermost node has no key, so that link says whether the value needs the parser.
          (i32.store offset=0x700000 (local.get $address) (global.get $needsParser))
          (i32.store (i32.const 0x240300) (local.get $node))
          (global.set $tag (local.get $wholeTag))
          (return (local.get $at)))

        ;; An item of an array is a value, and has its position in place of a key. One of an object has a key first.
        (if (i32.eq (local.get $closer) (i32.const 93))
          (then
            (local.set $key (i32.add (i32.load offset=0x700000 (i32.shl (local.get $previous) (i32.const 4))) (i32.const 1)))
            (br $value)))
        (if (i32.ne (local.tee $byte (i32.load8_u (local.get $at))) (i32.const 34))
          (then
            (local.set $wholeTag (i32.or (local.get $wholeTag) (i32.const 16)))
            (local.set $at (i32.add (local.get $at) (i32.eq (local.get $byte) (i32.const 32))))
            (if (i32.ne (i32.load8_u (local.get $at)) (i32.const 34))
              (then (br_if $refuse (i32.ne (i32.load8_u (local.tee $at (call $space (local.get $at)))) (i32.const 34)))))))
        (local.set $bytes (v128.load (local.tee $key (i32.add (local.get $at) (i32.const 1)))))
        (local.set $stops
          (i8x16.bitmask
            (v128.or
              (v128.or (i8x16.eq (local.get $bytes) (v128.load (i32.const 0x240200)))
                       (i8x16.eq (local.get $bytes) (v128.load (i32.const 0x240210))))
              (i8x16.lt_s (local.get $bytes) (v128.load (i32.const 0x240220))))))
        (local.set $at (i32.add (local.get $key) (i32.ctz (i32.or (local.get $stops) (i32.const 0x10000)))))
        ;; A quote and a colon.
        (if (i32.eq (i32.load16_u (local.get $at)) (i32.const 0x3a22))
          (then (local.set $at (i32.add (local.get $at) (i32.const 2))) (br $value)))
        (br_if $refuse (i32.eqz (local.tee $end (call $restOfText (local.get $at)))))
        (local.set $wholeTag (i32.or (local.get $wholeTag) (i32.and (global.get $tag) (i32.const 8))))
        (global.set $needsParser (i32.or (global.get $needsParser) (i32.and (global.get $tag) (i32.const 32))))
        (local.set $end (i32.add (local.get $end) (i32.const 1)))
        (if (i32.ne (local.tee $at (call $space (local.get $end))) (local.get $end))
          (then (local.set $wholeTag (i32.or (local.get $wholeTag) (i32.const 16)))))
        (br_if $refuse (i32.ne (i32.load8_u (local.get $at)) (i32.const 58)))
        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (br $value)))
    (if (local.get $at) (then (global.set $reached (local.get $at))))
    (i32.const 0))

  (func $mix (param $hash i64) (param $value i32) (result i64)
    (i64.rotl (i64.mul (i64.xor (local.get $hash) (i64.extend_i32_u (local.get $value))) (i64.const 0x2545f4914f6cdd1d)) (i64.const 29)))

  ;; Hashes each node's form, with text, numbers and booleans as one, the size of each array and object, and their keys.
  (func (export "shapeOf") (param $node i32) (result f64)
    (local $hash i64) (local $end i32) (local $tag i32) (local $links i32) (local $member i32) (local $at i32) (local $byte i32)
    (local.set $end (i32.load offset=0x70000c (i32.shl (local.get $node) (i32.const 4))))
    (loop $nodes
      (local.set $tag (i32.load8_u offset=0x500000 (local.get $node)))
      (local.set $links (i32.shl (local.get $node) (i32.const 4)))
      (local.set $hash
        (call $mix (local.get $hash)
          (select (local.get $tag) (i32.const 1) (i32.ge_u (i32.and (local.get $tag) (i32.const 7)) (i32.const 4)))))
      (if (i32.eq (i32.and (local.get $tag) (i32.const 7)) (i32.const 5))
        (then (local.set $hash (call $mix (local.get $hash) (i32.sub (i32.load offset=0x70000c (local.get $links)) (local.get $node))))))
      (local.set $member (select (i32.load offset=0x700008 (local.get $links)) (i32.const 0) (i32.eq (local.get $tag) (i32.const 29))))
      (loop $members
        (if (local.get $member)
          (then
            (local.set $at (i32.load offset=0x700000 (i32.shl (local.get $member) (i32.const 4))))
            (loop $key
              (local.set $hash (call $mix (local.get $hash) (local.tee $byte (i32.load8_u (local.get $at)))))
              (local.set $at (i32.add (local.get $at) (i32.const 1)))
              (br_if $key (i32.ne (local.get $byte) (i32.const 34))))
            (local.set $member (i32.load offset=0x700004 (i32.shl (local.get $member) (i32.const 4))))
            (br $members))))
      (br_if $nodes (i32.lt_u (local.tee $node (i32.add (local.get $node) (i32.const 1))) (local.get $end))))
    (f64.convert_i64_u (i64.shr_u (local.get $hash) (i64.const 11))))

  ;; Whether the lead's bytes stand at $at. The first byte that differs must lie past them.
  (func $standsAt (param $lead i32) (param $at i32) (result i32)
    (local $offset i32) (local $differing i32)
    (loop $blocks
      (local.set $differing
        (i8x16.bitmask
          (i8x16.ne (v128.load (i32.add (local.get $at) (local.get $offset)))
                    (v128.load offset=20 (i32.add (local.get $lead) (local.get $offset))))))
      (local.set $offset (i32.add (local.get $offset) (i32.ctz (i32.or (local.get $differing) (i32.const 0x10000)))))
      (if (i32.ge_u (local.get $offset) (i32.load16_u offset=4 (local.get $lead))) (then (return (i32.const 1))))
      (br_if $blocks (i32.eqz (local.get $differing))))
    (i32.const 0))

  ;; The lead that stands at $at, or 0. Its bucket follows from its bytes up to the first colon or closing brace.
  (func $findLead (param $at i32) (result i32)
    (local $end i32) (local $byte i32) (local $hash i32) (local $lead i32)
    (local.set $end (local.get $at))
    (loop $next
      (if (i32.eqz (local.tee $byte (i32.load8_u (local.get $end))))
        (then (global.set $reached (local.get $end)) (return (i32.const 0))))
      (local.set $hash (i32.add (i32.mul (local.get $hash) (i32.const 33)) (local.get $byte)))
      (local.set $end (i32.add (local.get $end) (i32.const 1)))
      (br_if $next (i32.and (i32.ne (local.get $byte) (i32.const 58)) (i32.ne (local.get $byte) (i32.const 125)))))
    (local.set $hash (i32.add (i32.const 0x241000) (i32.shl (i32.and (local.get $hash) (i32.const 4095)) (i32.const 2))))
    (local.set $lead (i32.load (local.get $hash)))
    (loop $chain
      (if (local.get $lead)
        (then
          (if (call $standsAt (local.get $lead) (local.get $at)) (then (return (local.get $lead))))
          (local.set $lead (i32.load offset=16 (local.get $lead)))
          (br $chain))))
    (call $learn (local.get $at) (local.get $hash)))

  ;; One record, into the cells from $row on, which must be ABSENT.
  (func $record (param $at i32) (param $row i32) (param $levels i32) (result i32)
    (local $lead i32) (local $next i32) (local $cell i32) (local $root i32) (local $keys i32) (local $lines i32) (local $edges i32)
    (local $byte i32) (local $start i32) (local $end i32) (local $tag i32) (local $bytes v128) (local $stops i32)
    ;; The first lead stands nowhere, and says which one began the last record.
    (local.set $lead (i32.const 0x250000))
    (block $refuse
      (loop $members
        (local.set $next (i32.load offset=12 (local.get $lead)))
        (block $found
          ;; Its first 32 bytes, or all that it has.
          (if (i32.eqz
                (i32.and (i32.load offset=8 (local.get $next))
                  (i32.xor (i32.const -1)
                    (i32.or
                      (i8x16.bitmask (i8x16.eq (v128.load (local.get $at)) (v128.load offset=20 (local.get $next))))
                      (i32.shl
                        (i8x16.bitmask (i8x16.eq (v128.load offset=16 (local.get $at)) (v128.load offset=36 (local.get $next))))
                        (i32.const 16))))))
            (then
              (br_if $found (i32.le_u (i32.load16_u offset=4 (local.get $next)) (i32.const 32)))
              (br_if $found (call $standsAt (local.get $next) (local.get $at)))))
          ;; Only a record's first lead may begin with a brace.
          (br_if $refuse (i32.and (i32.ne (local.get $keys) (i32.const 0)) (i32.eq (i32.load8_u (local.get $at)) (i32.const 123))))
          (br_if $refuse (i32.eqz (local.tee $next (call $findLead (local.get $at)))))
          (i32.store offset=12 (local.get $lead) (local.get $next)))
        (local.set $lead (local.get $next))
        (local.set $at (i32.add (local.get $at) (i32.load16_u offset=4 (local.get $lead))))
        (local.set $lines (i32.add (local.get $lines) (i32.load16_u offset=6 (local.get $lead))))

        (if (i32.lt_s (local.tee $cell (i32.load (local.get $lead))) (i32.const 0))
          (then
            (global.set $lines (i32.add (global.get $lines) (local.get $lines)))
            (global.set $seen (i32.or (global.get $seen) (local.get $edges)))
            (if (i32.gt_u (local.get $keys) (i32.load (i32.const 0x240318)))
              (then (i32.store (i32.const 0x240318) (local.get $keys))))
            (return (local.get $at))))
        (local.set $cell (i32.add (local.get $cell) (local.get $row)))
        (br_if $refuse (i32.ne (i32.load8_u offset=0x300000 (local.get $cell)) (i32.const 6)))
        (local.set $keys (i32.add (local.get $keys) (i32.const 1)))

        (block $passed
          (loop $value
            (if (i32.eq (local.tee $byte (i32.load8_u (local.get $at))) (i32.const 34))
              (then
                (local.set $tag (i32.const 0))
                (local.set $bytes (v128.load (local.tee $start (i32.add (local.get $at) (i32.const 1)))))
                (local.set $stops
                  (i8x16.bitmask
                    (v128.or
                      (v128.or (i8x16.eq (local.get $bytes) (v128.load (i32.const 0x240200)))
                               (i8x16.eq (local.get $bytes) (v128.load (i32.const 0x240210))))
                      (v128.or (i8x16.eq (local.get $bytes) (v128.load (i32.const 0x240230)))
                               (i8x16.lt_s (local.get $bytes) (v128.load (i32.const 0x240220)))))))
                (local.set $end (i32.add (local.get $start) (i32.ctz (i32.or (local.get $stops) (i32.const 0x10000)))))
                (if (i32.ne (i32.load8_u (local.get $end)) (i32.const 34))
                  (then
                    (br_if $refuse (i32.eqz (local.tee $end (call $restOfText (local.get $end)))))
                    (local.set $tag (global.get $tag))))
                (local.set $edges
                  (i32.or (local.get $edges)
                    (i32.or (i32.load8_u offset=0x240000 (i32.load8_u (local.get $start)))
                            (i32.load8_u offset=0x240100 (i32.load8_u (i32.sub (local.get $end) (i32.const 1)))))))
                (local.set $at (i32.add (local.get $end) (i32.const 1)))
                (br $passed)))

            (local.set $start (local.get $at))
            (if (i32.le_u (local.get $byte) (i32.const 32))
              (then
                (br_if $value (i32.ne (local.tee $at (call $space (local.get $at))) (local.get $start)))
                (br $refuse)))
            (if (i32.le_u (local.get $byte) (i32.const 57))
              (then
                (local.set $tag (i32.const 1))
                (br_if $passed (local.tee $at (local.tee $end (call $number (local.get $at)))))
                (br $refuse)))
            (if (i32.eq (i32.or (local.get $byte) (i32.const 32)) (i32.const 123))
              (then
                (local.set $root (i32.load (i32.const 0x240300)))
                (local.set $at (call $nested (local.get $at) (local.get $levels)))
                (i32.store offset=0x340000 (i32.shl (local.get $cell) (i32.const 2))
                  (select (i32.const 0) (local.get $root) (global.get $needsParser))))
              (else (local.set $at (call $word (local.get $at)))))
            (br_if $refuse (i32.eqz (local.tee $end (local.get $at))))
            (local.set $tag (global.get $tag))))

        (i32.store8 offset=0x300000 (local.get $cell) (local.get $tag))
        (i32.store offset=0x400000 (i32.shl (local.get $cell) (i32.const 3)) (local.get $start))
        (i32.store offset=0x400004 (i32.shl (local.get $cell) (i32.const 3)) (local.get $end))
        (br $members)))
    (if (i32.gt_u (local.get $at) (global.get $reached)) (then (global.set $reached (local.get $at))))
    (i32.const 0))

  ;; Scans records from $at into the batch's places from $first up to $last, and gives the place after them. It goes on
  ;; to a record only if that begins before $limit, after a short separator. Such a separator has one line end where
  ;; $arrangement is 0, any white space where it is 1, and a comma too where it is 2. $line is that of the first record.
  (func (export "scan")
    (param $at i32) (param $limit i32) (param $inputEnd i32) (param $arrangement i32) (param $line i32)
    (param $first i32) (param $last i32) (param $width i32) (param $levels i32) (param $longest i32)
    (result i32)
    (local $end i32) (local $next i32) (local $nodes i32) (local $taken i32)
    (global.set $lines (local.get $line))
    (global.set $seen (i32.const 0))
    (i32.store (i32.const 0x24030c) (i32.const 0))
    (block $stop
      (block $refuse
        (loop $records
          (local.set $line (global.get $lines))
          (local.set $nodes (i32.load (i32.const 0x240300)))
          (global.set $reached (i32.const 0))
          (local.set $end
            (call $record (local.get $at) (i32.mul (local.get $first) (local.get $width)) (local.get $levels)))
          (br_if $refuse (i32.eqz (local.get $end)))
          (br_if $refuse (i32.gt_u (i32.sub (local.get $end) (local.get $at)) (local.get $longest)))
          (local.set $next (local.get $end))
          ;; In JSON Lines a record has one line, and has it to itself.
          (if (i32.eqz (local.get $arrangement))
            (then
              (br_if $refuse (i32.ne (global.get $lines) (local.get $line)))
              (if (i32.ne (i32.load8_u (local.get $end)) (i32.const 10))
                (then
                  (global.set $reached (local.tee $next (call $space (local.get $end))))
                  (br_if $refuse
                    (i32.and (i32.eq (global.get $lines) (local.get $line)) (i32.ne (local.get $next) (local.get $inputEnd))))
                  (global.set $lines (local.get $line))))))

          (i32.store offset=0x320000 (i32.shl (local.get $first) (i32.const 2)) (local.get $line))
          (local.set $first (i32.add (local.get $first) (i32.const 1)))
          (local.set $taken (i32.add (local.get $taken) (i32.sub (local.get $end) (local.get $at))))
          (i32.store (i32.const 0x240304) (local.get $end))
          (i32.store (i32.const 0x240308) (local.tee $line (global.get $lines)))
          (br_if $stop (i32.eq (local.get $first) (local.get $last)))
          (br_if $stop (i32.ge_u (i32.load (i32.const 0x240300)) (i32.const 0x10000)))

          (local.set $at (call $space (local.get $end)))
          (if (i32.eq (local.get $arrangement) (i32.const 2))
            (then
              (br_if $stop (i32.ne (i32.load8_u (local.get $at)) (i32.const 44)))
              (local.set $at (call $space (i32.add (local.get $at) (i32.const 1))))))
          (br_if $stop
            (i32.and (i32.eqz (local.get $arrangement)) (i32.ne (global.get $lines) (i32.add (local.get $line) (i32.const 1)))))
          (br_if $stop (i32.ge_s (local.get $at) (local.get $limit)))
          (br_if $stop (i32.gt_u (i32.sub (local.get $at) (local.get $end)) (i32.const 64)))
          (br_if $records (i32.eq (i32.load8_u (local.get $at)) (i32.const 123)))
          (br $stop)))
      (i32.store (i32.const 0x240300) (local.get $nodes))
      (i32.store (i32.const 0x24030c) (global.get $reached)))
    (i32.store (i32.const 0x240310) (global.get $seen))
    (i32.store (i32.const 0x240314) (local.get $taken))
    (local.get $first)))
