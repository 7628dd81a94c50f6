;; The routines of cell-twins.ts, which read as cell-bytes.ts does. Each gives NaN for all but the plainest spelling.
(module
  (import "workspace" "memory" (memory 1))

  ;; What `units` gives for 9 to 15 bytes, without their sign.
  (func $longUnits (param $first i32) (param $end i32) (param $point i32) (result f64 i32)
    (local $at i32) (local $byte i32) (local $units i64) (local $scale i32)
    (local.set $at (local.get $first))
    (block $declined
      (loop $bytes
        (local.set $byte (i32.load8_u (local.get $at)))
        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (if (i32.le_u (i32.sub (local.get $byte) (i32.const 48)) (i32.const 9))
          (then (local.set $units (i64.add (i64.mul (local.get $units) (i64.const 10))
            (i64.extend_i32_u (i32.sub (local.get $byte) (i32.const 48))))))
          (else
            (br_if $declined (i32.or (local.get $scale) (i32.ne (local.get $byte) (local.get $point))))
            (br_if $declined (i32.eq (local.get $at) (i32.add (local.get $first) (i32.const 1))))
            (br_if $declined (i32.eqz (local.tee $scale (i32.sub (local.get $end) (local.get $at)))))))
        (br_if $bytes (i32.lt_u (local.get $at) (local.get $end))))
      (return (f64.convert_i64_s (local.get $units)) (local.get $scale)))
    (f64.const nan) (i32.const 0))

  ;; The units and the scale of `-?digits` or `-?digits POINT digits`. $point is -1 where there may be none. A whole number
  ;; of $codeDigits or more may not begin with a zero. Up to eight bytes are read at once, with no branch on their number.
  (func (export "units") (param $first i32) (param $end i32) (param $point i32) (param $codeDigits i32) (result f64 i32)
    (local $isNegative i32) (local $length i32) (local $digits i64) (local $others i64) (local $bit i64)
    (local $scale i32) (local $units f64)
    (local.set $isNegative (i32.eq (i32.load8_u (local.get $first)) (i32.const 45)))
    (local.set $first (i32.add (local.get $first) (local.get $isNegative)))
    (local.set $length (i32.sub (local.get $end) (local.get $first)))
    (block $declined
      (if (i32.lt_u (i32.sub (local.get $length) (i32.const 1)) (i32.const 8))
        (then
          ;; The last digit is moved to the top byte, and zeros fill the bytes below the first.
          (local.set $digits (i64.shl (i64.xor (i64.load (local.get $first)) (i64.const 0x3030303030303030))
            (i64.extend_i32_u (i32.sub (i32.const 64) (i32.shl (local.get $length) (i32.const 3))))))
          ;; The top bit of each byte that is no digit.
          (local.set $others (i64.shl (i64.const 0x0101010101010101) (i64.const 7)))
          (local.set $others (i64.and (local.get $others)
            (i64.or (local.get $digits) (i64.add (local.get $digits) (i64.const 0x7676767676767676)))))
          (if (i64.ne (local.get $others) (i64.const 0)) (then
            (local.set $scale (i32.shr_u (i32.wrap_i64 (i64.clz (local.get $others))) (i32.const 3)))
            (br_if $declined (i64.ne (i64.and (local.get $others) (i64.sub (local.get $others) (i64.const 1))) (i64.const 0)))
            (br_if $declined (i32.eqz (local.get $scale)))
            (br_if $declined (i32.eq (i32.add (local.get $scale) (i32.const 1)) (local.get $length)))
            (br_if $declined (i32.ne (local.get $point)
              (i32.load8_u (i32.sub (i32.sub (local.get $end) (local.get $scale)) (i32.const 1)))))
            ;; The digits before the point move up into its place.
            (local.set $bit (i64.shr_u (local.get $others) (i64.const 7)))
            (local.set $digits (i64.or
              (i64.shl (i64.and (local.get $digits) (i64.sub (local.get $bit) (i64.const 1))) (i64.const 8))
              (i64.and (local.get $digits) (i64.sub (i64.const 0) (i64.shl (local.get $bit) (i64.const 8))))))))
          ;; Neighbours are joined into numbers of two digits, then of four, and then of eight.
          (local.set $digits (i64.and (i64.shr_u (i64.mul (local.get $digits) (i64.const 0x0a01)) (i64.const 8)) (i64.const 0x00ff00ff00ff00ff)))
          (local.set $digits (i64.and (i64.shr_u (i64.mul (local.get $digits) (i64.const 0x640001)) (i64.const 16)) (i64.const 0x0000ffff0000ffff)))
          (local.set $units (f64.convert_i64_s (i64.shr_u (i64.mul (local.get $digits) (i64.const 0x271000000001)) (i64.const 32)))))
        (else
          (br_if $declined (i32.ge_u (i32.sub (local.get $length) (i32.const 1)) (i32.const 15)))
          (call $longUnits (local.get $first) (local.get $end) (local.get $point))
          (local.set $scale)
          (local.set $units)))
      (br_if $declined (i32.and
        (i32.and (i32.eqz (local.get $scale)) (i32.ge_u (local.get $length) (local.get $codeDigits)))
        (i32.eq (i32.load8_u (local.get $first)) (i32.const 48))))
      (if (local.get $isNegative) (then (local.set $units (f64.sub (f64.const 0) (local.get $units)))))
      (return (local.get $units) (local.get $scale)))
    (f64.const nan) (i32.const 0)))
