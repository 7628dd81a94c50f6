;; Scans CSV rows 64 bytes at a time, and stops before the first one that is not regular: one with a stray quote, the
;; wrong number of cells or nothing but blanks, or one that is too long or not yet whole. It also stops where
;; row-reader.ts or row-judge.ts may have something to say: at a backslash escape, at quoted text that could be whole
;; records, and at what could be a comment, a ruled line or the header again. JavaScript takes that row.
;; Positions count from the start of memory, where the bytes lie. What lies past $limit is looked at, but never kept.
(module
  (import "workspace" "memory" (memory 1))

  ;; Where the scan stopped, and the line there.
  (global $at (export "at") (mut i32) (i32.const 0))
  (global $line (export "line") (mut i32) (i32.const 0))

  ;; The tags of batch.ts. The first is half of the second.
  (global $NON_ASCII i32 (i32.const 8))
  (global $SPECIAL i32 (i32.const 16))
  (global $ESCAPED i32 (i32.const 32))

  ;; The quote and the escape character; how many delimiters within quotes could make a line a record by itself.
  (global $quote (mut i32) (i32.const 34))
  (global $escape (mut i32) (i32.const -1))
  (global $recordDelimiters (mut i32) (i32.const 0))
  ;; The first byte of a comment or a ruled line; the header's length, and the sum of its bytes.
  (global $marker (mut i32) (i32.const -1))
  (global $headerLength (mut i32) (i32.const -1))
  (global $headerSum (mut i32) (i32.const 0))

  ;; The first heading's length, its first eight bytes, and a mask for those that leaves out the bit of letter case.
  (global $headingLength (mut i32) (i32.const -1))
  (global $headingStart (mut i64) (i64.const 0))
  (global $headingMask (mut i64) (i64.const 0))
  ;; The EDGES of text-guesses.ts, and a list of where each declared string's bounds lie within those of its record.
  (global $edgeTable (mut i32) (i32.const 0))
  (global $strings (mut i32) (i32.const 0))
  (global $stringsEnd (mut i32) (i32.const 0))
  ;; Not 0 once such a string has begun or ended with one of the table's bytes. The caller clears it.
  (global $edges (export "edges") (mut i32) (i32.const 0))

  (func (export "configure") (param i32 i32 i32 i32 i32 i32 i32 i64 i64 i32 i32 i32)
    (global.set $quote (local.get 0))
    (global.set $escape (local.get 1))
    (global.set $recordDelimiters (local.get 2))
    (global.set $marker (local.get 3))
    (global.set $headerLength (local.get 4))
    (global.set $headerSum (local.get 5))
    (global.set $headingLength (local.get 6))
    (global.set $headingStart (local.get 7))
    (global.set $headingMask (local.get 8))
    (global.set $edgeTable (local.get 9))
    (global.set $strings (local.get 10))
    (global.set $stringsEnd (local.get 11)))

  ;; The sum of the bytes from $from up to $to, which is the same for a header in any order of its names.
  (func $sum (param $from i32) (param $to i32) (result i32)
    (local $sums v128) (local $sum i32)
    (block $rest
      (loop $blocks
        (br_if $rest (i32.gt_u (i32.add (local.get $from) (i32.const 16)) (local.get $to)))
        (local.set $sums
          (i32x4.add (local.get $sums)
            (i32x4.extadd_pairwise_i16x8_u (i16x8.extadd_pairwise_i8x16_u (v128.load (local.get $from))))))
        (local.set $from (i32.add (local.get $from) (i32.const 16)))
        (br $blocks)))
    (local.set $sum
      (i32.add (i32.add (i32x4.extract_lane 0 (local.get $sums)) (i32x4.extract_lane 1 (local.get $sums)))
               (i32.add (i32x4.extract_lane 2 (local.get $sums)) (i32x4.extract_lane 3 (local.get $sums)))))
    (block $summed
      (loop $bytes
        (br_if $summed (i32.ge_u (local.get $from) (local.get $to)))
        (local.set $sum (i32.add (local.get $sum) (i32.load8_u (local.get $from))))
        (local.set $from (i32.add (local.get $from) (i32.const 1)))
        (br $bytes)))
    (local.get $sum))

  ;; Whether each of $count cells is empty or begins with a space or a control byte.
  (func $mayBeBlank (param $bounds i32) (param $count i32) (result i32)
    (loop $cells
      (if (i32.and
            (i32.ne (i32.load (local.get $bounds)) (i32.load offset=4 (local.get $bounds)))
            (i32.gt_u (i32.load8_u (i32.load (local.get $bounds))) (i32.const 32)))
        (then (return (i32.const 0))))
      (local.set $bounds (i32.add (local.get $bounds) (i32.const 8)))
      (br_if $cells (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))
    (i32.const 1))

  ;; Writes to $marks one bit for each byte from $from to $to, set where the byte is the delimiter, a quote, a comma,
  ;; a backslash or below 32, or the first of a run of bytes above 127. Both are multiples of 64.
  (func (export "mark") (param $from i32) (param $to i32) (param $delimiter i32) (param $marks i32)
    (local $bytes v128) (local $delimiters v128) (local $quotes v128) (local $commas v128)
    (local $backslashes v128) (local $spaces v128) (local $before v128)
    (local.set $delimiters (i8x16.splat (local.get $delimiter)))
    (local.set $quotes (i8x16.splat (i32.const 34)))
    (local.set $commas (i8x16.splat (i32.const 44)))
    (local.set $backslashes (i8x16.splat (i32.const 92)))
    (local.set $spaces (i8x16.splat (i32.const 32)))
    (loop $blocks
      (local.set $bytes (v128.load (local.get $from)))
      (i32.store16 (local.get $marks)
        (i8x16.bitmask
          (v128.or
            (v128.or
              (v128.or (i8x16.eq (local.get $bytes) (local.get $delimiters))
                       (i8x16.eq (local.get $bytes) (local.get $quotes)))
              (v128.or (i8x16.eq (local.get $bytes) (local.get $commas))
                       (i8x16.eq (local.get $bytes) (local.get $backslashes))))
            ;; Signed, so bytes above 127 are less too. Only the top bit of each byte counts.
            (v128.andnot (i8x16.lt_s (local.get $bytes) (local.get $spaces))
              (v128.and (local.get $bytes)
                (i8x16.shuffle 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 (local.get $before) (local.get $bytes)))))))
      (local.set $before (local.get $bytes))
      (local.set $marks (i32.add (local.get $marks) (i32.const 2)))
      (br_if $blocks (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 16))) (local.get $to)))))

  ;; Scans the rows that begin from $at and before $stop, and end before $limit, into records $record up to $room.
  ;; Gives the number of the next record. The bytes up to $limit must have been marked.
  (func (export "scan")
    (param $stop i32) (param $limit i32) (param $record i32) (param $room i32)
    (param $delimiter i32) (param $width i32) (param $widest i32) (param $longest i32)
    (param $marks i32) (param $allBounds i32) (param $allTags i32) (param $lines i32) (param $starts i32)
    (result i32)
    (local $base i32) (local $mask i64) (local $at i32) (local $byte i32) (local $start i32) (local $end i32)
    (local $tag i32) (local $bounds i32) (local $rowBounds i32) (local $lastBounds i32) (local $tags i32) (local $line i32)
    (local $extra i32) (local $index i32) (local $quotedDelimiters i32) (local $edges i32)

    (local.set $line (global.get $line))
    (local.set $at (global.get $at))
    (local.set $rowBounds
      (i32.add (local.get $allBounds) (i32.shl (i32.mul (local.get $record) (local.get $width)) (i32.const 3))))
    ;; From here on, a cell's tag lies at this plus an eighth of the address of its bounds.
    (local.set $allTags (i32.sub (local.get $allTags) (i32.shr_u (local.get $allBounds) (i32.const 3))))

    (block $done
      (loop $rows
        (br_if $done (i32.ge_u (local.get $at) (local.get $stop)))
        (br_if $done (i32.eq (local.get $record) (local.get $room)))
        (br_if $done (i32.eq (i32.load8_u (local.get $at)) (global.get $marker)))
        ;; A byte-order mark.
        (br_if $done (i32.eq (i32.load16_u (local.get $at)) (i32.const 0xbbef)))
        (local.set $quotedDelimiters (i32.const 0))
        (local.set $bounds (local.get $rowBounds))
        (local.set $lastBounds (i32.add (local.get $bounds) (i32.sub (i32.shl (local.get $width) (i32.const 3)) (i32.const 8))))
        (i32.store (local.get $bounds) (local.get $at))
        ;; Most cells have no tag, so all are cleared first.
        (local.set $tags (i32.add (local.get $allTags) (i32.shr_u (local.get $bounds) (i32.const 3))))
        (local.set $end (i32.add (local.get $tags) (local.get $width)))
        (loop $clear
          (v128.store (local.get $tags) (v128.const i64x2 0 0))
          (br_if $clear (i32.lt_u (local.tee $tags (i32.add (local.get $tags) (i32.const 16))) (local.get $end))))

        (block $lineEnd
          (block $pastLastCell
            ;; Takes up the marks from $at on. One load holds at least 56 of them.
            (loop $reload
              (br_if $done (i32.ge_u (local.get $at) (local.get $limit)))
              (local.set $base (i32.and (local.get $at) (i32.const -8)))
              (local.set $mask
                (i64.and
                  (i64.load (i32.add (local.get $marks) (i32.shr_u (local.get $at) (i32.const 3))))
                  (i64.shl (i64.const -1) (i64.extend_i32_u (i32.and (local.get $at) (i32.const 7))))))
              (loop $marked
                (block $otherByte
                  ;; Most marks are delimiters. This loop has few enough values for them all to stay in registers.
                  (loop $delimiters
                    (if (i64.eqz (local.get $mask))
                      (then
                        (local.set $at (i32.add (local.get $base) (i32.const 64)))
                        (br $reload)))
                    (local.set $at (i32.add (local.get $base) (i32.wrap_i64 (i64.ctz (local.get $mask)))))
                    (local.set $mask (i64.and (local.get $mask) (i64.sub (local.get $mask) (i64.const 1))))
                    (local.set $byte (i32.load8_u (local.get $at)))
                    (br_if $otherByte (i32.ne (local.get $byte) (local.get $delimiter)))
                    (i32.store offset=4 (local.get $bounds) (local.get $at))
                    (br_if $pastLastCell (i32.eq (local.get $bounds) (local.get $lastBounds)))
                    (i32.store offset=8 (local.get $bounds) (i32.add (local.get $at) (i32.const 1)))
                    (local.set $bounds (i32.add (local.get $bounds) (i32.const 8)))
                    (br $delimiters)))

                (i32.store offset=4 (local.get $bounds) (local.get $at))
                (br_if $lineEnd (i32.eq (local.get $byte) (i32.const 10)))
                (br_if $lineEnd (i32.eq (local.get $byte) (i32.const 13)))
                (local.set $tags (i32.add (local.get $allTags) (i32.shr_u (local.get $bounds) (i32.const 3))))

                (if (i32.or (i32.ne (local.get $byte) (global.get $quote)) (i32.ne (local.get $at) (i32.load (local.get $bounds))))
                  (then
                    (br_if $done (i32.eq (local.get $byte) (global.get $escape)))
                    (i32.store8 (local.get $tags)
                      (i32.or (i32.load8_u (local.get $tags))
                        (i32.shr_u (global.get $SPECIAL) (i32.shr_u (local.get $byte) (i32.const 7)))))
                    (br $marked)))

                ;; A quoted cell.
                (i32.store (local.get $bounds) (i32.add (local.get $at) (i32.const 1)))
                (local.set $tag (i32.const 0))
                (local.set $end (local.get $at))
                (loop $quoted
                  (if (i64.eqz (local.get $mask))
                    (then
                      (local.set $base (i32.add (local.get $base) (i32.const 64)))
                      (br_if $done (i32.ge_u (local.get $base) (local.get $limit)))
                      (local.set $mask (i64.load (i32.add (local.get $marks) (i32.shr_u (local.get $base) (i32.const 3)))))
                      (br $quoted)))
                  (local.set $at (i32.add (local.get $base) (i32.wrap_i64 (i64.ctz (local.get $mask)))))
                  (local.set $mask (i64.and (local.get $mask) (i64.sub (local.get $mask) (i64.const 1))))
                  ;; The second of two quotes has been dealt with.
                  (br_if $quoted (i32.lt_u (local.get $at) (local.get $end)))
                  (local.set $byte (i32.load8_u (local.get $at)))
                  (if (i32.gt_u (local.get $byte) (i32.const 127))
                    (then
                      (local.set $tag (i32.or (local.get $tag) (global.get $NON_ASCII)))
                      (br $quoted)))
                  (if (i32.ne (local.get $byte) (i32.const 34))
                    (then
                      (br_if $done (i32.eq (local.get $byte) (global.get $escape)))
                      (local.set $quotedDelimiters
                        (i32.add (local.get $quotedDelimiters) (i32.eq (local.get $byte) (local.get $delimiter))))
                      (local.set $tag (i32.or (local.get $tag) (global.get $SPECIAL)))
                      (local.set $line
                        (i32.add (local.get $line)
                          (i32.or
                            (i32.eq (local.get $byte) (i32.const 10))
                            (i32.and
                              (i32.eq (local.get $byte) (i32.const 13))
                              (i32.ne (i32.load8_u offset=1 (local.get $at)) (i32.const 10))))))
                      (br $quoted)))
                  (local.set $byte (i32.load8_u offset=1 (local.get $at)))
                  (if (i32.eq (local.get $byte) (i32.const 34))
                    (then
                      (local.set $tag (i32.or (local.get $tag) (i32.or (global.get $SPECIAL) (global.get $ESCAPED))))
                      (local.set $end (i32.add (local.get $at) (i32.const 2)))
                      (br $quoted))))

                (i32.store offset=4 (local.get $bounds) (local.get $at))
                (i32.store8 (local.get $tags) (local.get $tag))
                (local.set $at (i32.add (local.get $at) (i32.const 1)))
                (br_if $lineEnd (i32.eq (local.get $byte) (i32.const 10)))
                (br_if $lineEnd (i32.eq (local.get $byte) (i32.const 13)))
                (br_if $done (i32.ne (local.get $byte) (local.get $delimiter)))
                (br_if $pastLastCell (i32.eq (local.get $bounds) (local.get $lastBounds)))
                (local.set $bounds (i32.add (local.get $bounds) (i32.const 8)))
                (i32.store (local.get $bounds) (local.tee $at (i32.add (local.get $at) (i32.const 1))))
                (br_if $reload (i64.eqz (local.get $mask)))
                ;; The next mark is that of the delimiter.
                (local.set $mask (i64.and (local.get $mask) (i64.sub (local.get $mask) (i64.const 1))))
                (br $marked))))

          ;; $at is on a delimiter after the last cell. What follows must be empty cells, and there may only be so many.
          (local.set $extra (i32.sub (local.get $widest) (local.get $width)))
          (loop $emptyCells
            (br_if $done (i32.lt_s (local.tee $extra (i32.sub (local.get $extra) (i32.const 1))) (i32.const 0)))
            (br_if $done (i32.ge_u (local.tee $at (i32.add (local.get $at) (i32.const 1))) (local.get $limit)))
            (br_if $emptyCells (i32.eq (local.tee $byte (i32.load8_u (local.get $at))) (local.get $delimiter))))
          (br_if $done (i32.and (i32.ne (local.get $byte) (i32.const 10)) (i32.ne (local.get $byte) (i32.const 13)))))

        ;; $at is on the line end.
        (br_if $done (i32.ne (local.get $bounds) (local.get $lastBounds)))
        (br_if $done (i32.ge_u (i32.add (local.get $at) (i32.const 1)) (local.get $limit)))
        (br_if $done (i32.gt_u (i32.sub (local.get $at) (global.get $at)) (local.get $longest)))
        (if (i32.ne (local.get $line) (global.get $line))
          (then (br_if $done (i32.ge_u (local.get $quotedDelimiters) (global.get $recordDelimiters)))))
        (if (i32.eq (i32.sub (local.get $at) (global.get $at)) (global.get $headerLength))
          (then (br_if $done (i32.eq (call $sum (global.get $at) (local.get $at)) (global.get $headerSum)))))
        (local.set $bounds (local.get $rowBounds))
        (if (i32.or
              (i32.eq (i32.load (local.get $bounds)) (i32.load offset=4 (local.get $bounds)))
              (i32.le_u (i32.load8_u (i32.load (local.get $bounds))) (i32.const 32)))
          (then (br_if $done (call $mayBeBlank (local.get $bounds) (local.get $width)))))

        (local.set $start (i32.load (local.get $bounds)))
        (br_if $done
          (i32.and
            (i32.eq (i32.sub (i32.load offset=4 (local.get $bounds)) (local.get $start)) (global.get $headingLength))
            (i64.eqz (i64.and (i64.xor (i64.load (local.get $start)) (global.get $headingStart)) (global.get $headingMask)))))

        ;; The row's bytes are still in the nearest cache, so this costs a fraction of what a later pass would.
        (local.set $index (global.get $strings))
        (block $looked
          (loop $nextString
            (br_if $looked (i32.eq (local.get $index) (global.get $stringsEnd)))
            (local.set $tags (i32.add (local.get $bounds) (i32.load (local.get $index))))
            (local.set $start (i32.load (local.get $tags)))
            (local.set $end (i32.load offset=4 (local.get $tags)))
            (local.set $tag (i32.ne (local.get $start) (local.get $end)))
            (local.set $edges
              (i32.or (local.get $edges)
                (i32.mul (local.get $tag)
                  (i32.or
                    (i32.load8_u (i32.add (global.get $edgeTable) (i32.load8_u (local.get $start))))
                    (i32.load8_u offset=256
                      (i32.add (global.get $edgeTable) (i32.load8_u (i32.sub (local.get $end) (local.get $tag)))))))))
            (local.set $index (i32.add (local.get $index) (i32.const 4)))
            (br $nextString)))

        (local.set $index (i32.shl (local.get $record) (i32.const 2)))
        (i32.store (i32.add (local.get $lines) (local.get $index)) (global.get $line))
        (i32.store (i32.add (local.get $starts) (local.get $index)) (global.get $at))
        (local.set $at
          (i32.add (i32.add (local.get $at) (i32.const 1))
                   (i32.eq (i32.load16_u (local.get $at)) (i32.const 0x0a0d))))
        (global.set $at (local.get $at))
        (global.set $line (local.tee $line (i32.add (local.get $line) (i32.const 1))))
        (local.set $record (i32.add (local.get $record) (i32.const 1)))
        (local.set $rowBounds (i32.add (local.get $lastBounds) (i32.const 8)))
        (br $rows)))
    (global.set $edges (i32.or (global.get $edges) (local.get $edges)))
    (local.get $record)))
