;; The routines of row-twins.ts. Each writes one value as rows.ts does, and returns the position after it, or -1.
(module
  (import "workspace" "memory" (memory 1))

  ;; A text. Where $isEscaped is 1, it has each quote twice.
  (func (export "text") (param $at i32) (param $start i32) (param $end i32) (param $isEscaped i32) (result i32)
    (local $to i32) (local $bytes v128) (local $step i32)
    (if (i32.gt_u (i32.sub (local.get $end) (local.get $start)) (i32.const 2048)) (then (return (i32.const -1))))
    (local.set $to (i32.add (local.get $at) (i32.const 5)))
    (loop $steps
      (v128.store (local.get $to) (local.tee $bytes (v128.load (local.get $start))))
      ;; A step ends after the first quote, if there is one, and the next begins after its double.
      (local.set $step (i32.ctz (i32.or (i32.const 0x10000)
        (i32.mul (local.get $isEscaped) (i8x16.bitmask (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 34))))))))
      (if (i32.lt_u (i32.add (local.get $start) (local.get $step)) (local.get $end)) (then
        (local.set $to (i32.add (i32.add (local.get $to) (local.get $step)) (i32.lt_u (local.get $step) (i32.const 16))))
        (local.set $start (i32.add (i32.add (local.get $start) (local.get $step))
          (i32.shl (i32.lt_u (local.get $step) (i32.const 16)) (i32.const 1))))
        (br $steps))))
    (local.set $to (i32.add (local.get $to) (i32.sub (local.get $end) (local.get $start))))
    (i32.store8 (local.get $at) (i32.const 1))
    (i32.store offset=1 (local.get $at) (i32.sub (i32.sub (local.get $to) (local.get $at)) (i32.const 5)))
    (local.get $to))

  ;; A whole number that is at most $most in size, in $width bytes: 4 or 8.
  (func (export "integer") (param $at i32) (param $value f64) (param $most f64) (param $width i32) (result i32)
    (if (i32.eqz (i32.and (f64.eq (f64.trunc (local.get $value)) (local.get $value)) (f64.le (f64.abs (local.get $value)) (local.get $most))))
      (then (return (i32.const -1))))
    (i32.store8 (local.get $at) (i32.const 1))
    (i64.store offset=1 (local.get $at) (i64.trunc_f64_s (local.get $value)))
    (i32.add (i32.add (local.get $at) (local.get $width)) (i32.const 1)))

  (func (export "double") (param $at i32) (param $value f64) (result i32)
    (if (i32.eqz (f64.lt (f64.abs (local.get $value)) (f64.const inf))) (then (return (i32.const -1))))
    (i32.store8 (local.get $at) (i32.const 1))
    (f64.store offset=1 (local.get $at) (local.get $value))
    (i32.add (local.get $at) (i32.const 9)))

  ;; A safe integer times ten to the power $shift, for a shift of 0 to 18. $powers is the table of powers of ten, as doubles.
  (func (export "decimal") (param $at i32) (param $units f64) (param $shift i32) (param $powers i32) (result i32)
    (local $low i64) (local $factor i64) (local $above i64) (local $middle i64) (local $high i64)
    (if (i32.or (i32.gt_u (local.get $shift) (i32.const 18)) (i32.eqz (f64.lt (f64.abs (local.get $units)) (f64.const 0x1p53))))
      (then (return (i32.const -1))))
    (local.set $low (i64.trunc_f64_s (local.get $units)))
    (local.set $high (i64.shr_s (local.get $low) (i64.const 63)))
    (if (local.get $shift) (then
      ;; The high word of the product, from the halves of both factors. Only the units' upper half has a sign.
      (local.set $factor (i64.trunc_f64_s (f64.load (i32.add (local.get $powers) (i32.shl (local.get $shift) (i32.const 3))))))
      (local.set $above (i64.shr_s (local.get $low) (i64.const 32)))
      (local.set $middle (i64.add
        (i64.add
          (i64.mul (local.get $above) (i64.and (local.get $factor) (i64.const 0xffffffff)))
          (i64.mul (i64.and (local.get $low) (i64.const 0xffffffff)) (i64.shr_u (local.get $factor) (i64.const 32))))
        (i64.shr_u
          (i64.mul (i64.and (local.get $low) (i64.const 0xffffffff)) (i64.and (local.get $factor) (i64.const 0xffffffff)))
          (i64.const 32))))
      (local.set $high (i64.add (i64.mul (local.get $above) (i64.shr_u (local.get $factor) (i64.const 32)))
        (i64.shr_s (local.get $middle) (i64.const 32))))
      (local.set $low (i64.mul (local.get $low) (local.get $factor)))))
    (i32.store8 (local.get $at) (i32.const 1))
    (v128.store offset=1 (local.get $at)
      (i8x16.swizzle (i64x2.replace_lane 1 (i64x2.splat (local.get $low)) (local.get $high))
        (v128.const i8x16 15 14 13 12 11 10 9 8 7 6 5 4 3 2 1 0)))
    (i32.add (local.get $at) (i32.const 17))))
