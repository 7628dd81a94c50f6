;; The routines of engine-twins.ts. Their branches are few, because with unordered records a branch is often mispredicted.
(module
  (import "workspace" "memory" (memory 1))

  ;; roundUnits of numbers.ts, for a scale that is $excess above the places. $powers is the table of powers of ten.
  ;; $away has a bit for each case in which the size goes up: 8 for a negative number, plus 4 for an odd quotient, plus 0 to
  ;; 3 for a rest of nothing, below a half, a half and above a half.
  (func (export "roundUnits") (param $units f64) (param $excess i32) (param $powers i32) (param $away i32) (result f64)
    (local $size f64) (local $divisor f64) (local $whole f64) (local $twice f64) (local $isNegative i32) (local $isOdd i32)
    (if (i32.le_s (local.get $excess) (i32.const 0)) (then
      (local.set $units (f64.mul (local.get $units)
        (f64.load (i32.sub (local.get $powers) (i32.shl (local.get $excess) (i32.const 3))))))
      (return (select (local.get $units) (f64.const nan) (f64.le (f64.abs (local.get $units)) (f64.const 9007199254740991))))))
    (local.set $size (f64.abs (local.get $units)))
    (if (f64.ne (local.get $size) (local.get $size)) (then (return (local.get $size))))
    (local.set $divisor (f64.load (i32.add (local.get $powers) (i32.shl (local.get $excess) (i32.const 3)))))
    ;; Half up is by far the commonest mode, and takes half the time so, where the sum is exact.
    (if (i32.and (i32.eq (local.get $away) (i32.const 0xcccc))
          (f64.lt (f64.add (local.get $size) (local.get $divisor)) (f64.const 0x1p53))) (then
      (local.set $whole (f64.floor (f64.div
        (f64.add (local.get $size) (f64.mul (local.get $divisor) (f64.const 0.5))) (local.get $divisor))))
      (return (if (result f64) (f64.lt (local.get $units) (f64.const 0))
        (then (f64.sub (f64.const 0) (local.get $whole))) (else (local.get $whole))))))
    (local.set $whole (f64.floor (f64.div (local.get $size) (local.get $divisor))))
    (local.set $twice (f64.mul (f64.sub (local.get $size) (f64.mul (local.get $whole) (local.get $divisor))) (f64.const 2)))
    (local.set $isNegative (f64.lt (local.get $units) (f64.const 0)))
    ;; From 2^52 on, the low bits of a double are those of its integer.
    (local.set $isOdd (i32.and (i32.wrap_i64 (i64.reinterpret_f64 (f64.add (local.get $whole) (f64.const 0x1p52)))) (i32.const 1)))
    (local.set $away (i32.shr_u (local.get $away)
      (i32.add
        (i32.add (i32.shl (local.get $isNegative) (i32.const 3))
                 (i32.shl (local.get $isOdd) (i32.const 2)))
        (i32.add (f64.gt (local.get $twice) (f64.const 0))
                 (i32.add (f64.ge (local.get $twice) (local.get $divisor)) (f64.gt (local.get $twice) (local.get $divisor)))))))
    (local.set $whole (f64.add (local.get $whole) (f64.convert_i32_s (i32.and (local.get $away) (i32.const 1)))))
    (if (result f64) (local.get $isNegative) (then (f64.sub (f64.const 0) (local.get $whole))) (else (local.get $whole))))

  ;; roundEstimate of estimates.ts, for the modes that round to the nearest.
  (func (export "nearest") (param $value f64) (param $error f64) (param $factor f64) (result f64)
    (local $doubt f64) (local $below f64)
    (local.set $value (f64.add (f64.mul (local.get $value) (local.get $factor)) (f64.const 0.5)))
    (local.set $doubt (f64.add (f64.mul (f64.mul (f64.const 2) (local.get $error)) (local.get $factor))
      (f64.mul (f64.add (f64.abs (local.get $value)) (f64.const 1)) (f64.const 0x1p-50))))
    (local.set $below (f64.floor (f64.sub (local.get $value) (local.get $doubt))))
    (select (local.get $below) (f64.const nan) (f64.eq (local.get $below) (f64.floor (f64.add (local.get $value) (local.get $doubt))))))

  ;; segmentOfDouble of column-index.ts, among the $count sorted doubles at $points.
  (func (export "segmentOf") (param $value f64) (param $points i32) (param $count i32) (result i32)
    (local $low i32) (local $half i32)
    (if (i32.eqz (local.get $count)) (then (return (i32.const 0))))
    (local.set $low (local.get $points))
    (block $found
      (loop $halve
        (br_if $found (i32.eqz (local.tee $half (i32.shr_u (local.get $count) (i32.const 1)))))
        (local.set $count (i32.sub (local.get $count) (local.get $half)))
        (local.set $half (i32.shl (local.get $half) (i32.const 3)))
        (local.set $low (i32.add (local.get $low)
          (i32.mul (local.get $half) (f64.le (f64.load (i32.add (local.get $low) (local.get $half))) (local.get $value)))))
        (br $halve)))
    (i32.add (i32.shr_u (i32.sub (local.get $low) (local.get $points)) (i32.const 2))
      (i32.add (f64.le (f64.load (local.get $low)) (local.get $value)) (f64.lt (f64.load (local.get $low)) (local.get $value))))))
