;; The routine of csv-twin.ts.
(module
  (import "workspace" "memory" (memory 1))

  (func $withDoubledQuotes (param $at i32) (param $from i32) (param $end i32) (result i32)
    (local $byte i32)
    (i32.store8 (local.get $at) (i32.const 34))
    (loop $bytes
      (i32.store8 offset=1 (local.get $at) (local.tee $byte (i32.load8_u (local.get $from))))
      (i32.store8 offset=2 (local.get $at) (i32.const 34))
      (local.set $at (i32.add (i32.add (local.get $at) (i32.const 1)) (i32.eq (local.get $byte) (i32.const 34))))
      (br_if $bytes (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 1))) (local.get $end))))
    (i32.store8 offset=1 (local.get $at) (i32.const 34))
    (i32.add (local.get $at) (i32.const 2)))

  ;; Writes the bytes from $start up to $end as a field, in quotes where they hold a delimiter, a quote or a line break.
  ;; Returns the position after it. It gives -1 for a text that is long, or that begins with one of the $suspect bytes.
  ;; $isEscaped says that its quotes are doubled already.
  (func (export "field")
    (param $at i32) (param $start i32) (param $end i32) (param $isEscaped i32) (param $delimiter i32) (param $suspect i32)
    (result i32)
    (local $length i32) (local $done i32) (local $bytes v128) (local $within i32) (local $quotes i32) (local $others i32)
    (local.set $length (i32.sub (local.get $end) (local.get $start)))
    (if (i32.load8_u (i32.add (local.get $suspect) (i32.load8_u (local.get $start))))
      (then (return (select (i32.const -1) (local.get $at) (local.get $length)))))
    (if (i32.gt_u (local.get $length) (i32.const 2040)) (then (return (i32.const -1))))
    (loop $look
      (local.set $bytes (v128.load (i32.add (local.get $start) (local.get $done))))
      (local.set $within (i32.sub (local.get $length) (local.get $done)))
      (local.set $within (select (i32.const -1) (i32.sub (i32.shl (i32.const 1) (local.get $within)) (i32.const 1))
        (i32.gt_u (local.get $within) (i32.const 16))))
      (local.set $quotes (i32.or (local.get $quotes)
        (i32.and (local.get $within) (i8x16.bitmask (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 34)))))))
      (local.set $others (i32.or (local.get $others)
        (i32.and (local.get $within) (i8x16.bitmask (v128.or (i8x16.eq (local.get $bytes) (i8x16.splat (local.get $delimiter)))
          (v128.or (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 10))) (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 13)))))))))
      (br_if $look (i32.lt_u (local.tee $done (i32.add (local.get $done) (i32.const 16))) (local.get $length))))
    (if (i32.gt_u (i32.ne (local.get $quotes) (i32.const 0)) (local.get $isEscaped))
      (then (return (call $withDoubledQuotes (local.get $at) (local.get $start) (local.get $end)))))
    ;; The quotes are always written, and where they are not needed the text and what follows it cover them.
    (local.set $quotes (i32.ne (i32.or (local.get $quotes) (local.get $others)) (i32.const 0)))
    (i32.store8 (local.get $at) (i32.const 34))
    (local.set $at (i32.add (local.get $at) (local.get $quotes)))
    (if (i32.le_u (local.get $length) (i32.const 16))
      (then (v128.store (local.get $at) (local.get $bytes)))
      (else
        (local.set $done (i32.const 0))
        (loop $copy
          (v128.store (i32.add (local.get $at) (local.get $done)) (v128.load (i32.add (local.get $start) (local.get $done))))
          (br_if $copy (i32.lt_u (local.tee $done (i32.add (local.get $done) (i32.const 16))) (local.get $length))))))
    (local.set $at (i32.add (local.get $at) (local.get $length)))
    (i32.store8 (local.get $at) (i32.const 34))
    (i32.add (local.get $at) (local.get $quotes))))
