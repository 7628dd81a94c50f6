;; The routine of text-twins.ts. Lengths vary at random, so zeros are counted and not branched on.
(module
  (import "workspace" "memory" (memory 1))

  ;; `decimal` of output-bytes.ts, for up to 15 digits and a scale of up to 7. Returns the position after them, or -1.
  (func $decimal (export "decimal") (param $at i32) (param $units f64) (param $scale i32) (param $padded i32) (result i32)
    (local $size i64) (local $above i64) (local $digits i64) (local $wholeBits i64) (local $skipped i64) (local $places i32)
    (if (i32.or (i32.gt_u (local.get $scale) (i32.const 7)) (i32.eqz (f64.lt (f64.abs (local.get $units)) (f64.const 1e15))))
      (then (return (i32.const -1))))
    (i32.store8 (local.get $at) (i32.const 45))
    (local.set $at (i32.add (local.get $at) (f64.lt (local.get $units) (f64.const 0))))
    ;; From 2^52 on, the low bits of a double are those of its integer. A conversion would take three times as long.
    (local.set $size (i64.and (i64.reinterpret_f64 (f64.add (f64.abs (local.get $units)) (f64.const 0x1p52))) (i64.const 0xfffffffffffff)))
    ;; Of the last eight digits, the one at this bit is the last before the point, and is written even if it is a zero.
    (local.set $wholeBits (i64.extend_i32_u (i32.sub (i32.const 56) (i32.shl (local.get $scale) (i32.const 3)))))
    (local.set $skipped (i64.shl (i64.const 1) (local.get $wholeBits)))
    (if (i64.ge_u (local.get $size) (i64.const 100000000)) (then
      (local.set $above (i64.div_u (local.get $size) (i64.const 100000000)))
      (local.set $size (i64.sub (local.get $size) (i64.mul (local.get $above) (i64.const 100000000))))
      (local.set $at (call $decimal (local.get $at) (f64.convert_i64_s (local.get $above)) (i32.const 0) (i32.const 0)))
      (local.set $skipped (i64.const 1))))

    ;; One digit in each byte, the first lowest: two numbers of four digits, then four of two, then eight of one.
    (local.set $above (i64.shr_u (i64.mul (local.get $size) (i64.const 109951163)) (i64.const 40)))
    (local.set $digits (i64.or (local.get $above)
      (i64.shl (i64.sub (local.get $size) (i64.mul (local.get $above) (i64.const 10000))) (i64.const 32))))
    (local.set $above (i64.and (i64.shr_u (i64.mul (local.get $digits) (i64.const 10486)) (i64.const 20)) (i64.const 0x0000007f0000007f)))
    (local.set $digits (i64.or (local.get $above)
      (i64.shl (i64.sub (local.get $digits) (i64.mul (local.get $above) (i64.const 100))) (i64.const 16))))
    (local.set $above (i64.and (i64.shr_u (i64.mul (local.get $digits) (i64.const 103)) (i64.const 10)) (i64.const 0x000f000f000f000f)))
    (local.set $digits (i64.or (local.get $above)
      (i64.shl (i64.sub (local.get $digits) (i64.mul (local.get $above) (i64.const 10))) (i64.const 8))))

    (local.set $skipped (i64.and (i64.ctz (i64.or (local.get $digits) (local.get $skipped))) (i64.const 56)))
    (i64.store (local.get $at) (i64.shr_u (i64.or (local.get $digits) (i64.const 0x3030303030303030)) (local.get $skipped)))
    (local.set $at (i32.add (i32.add (local.get $at) (i32.const 1))
      (i32.wrap_i64 (i64.shr_u (i64.sub (local.get $wholeBits) (local.get $skipped)) (i64.const 3)))))

    (local.set $digits (i64.shr_u (i64.shr_u (local.get $digits) (i64.const 8)) (local.get $wholeBits)))
    (i32.store8 (local.get $at) (i32.const 46))
    (i64.store offset=1 (local.get $at) (i64.or (local.get $digits) (i64.const 0x3030303030303030)))
    (local.set $places (select (local.get $scale)
      (i32.sub (i32.const 8) (i32.shr_u (i32.wrap_i64 (i64.clz (local.get $digits))) (i32.const 3)))
      (local.get $padded)))
    (i32.add (i32.add (local.get $at) (local.get $places)) (i32.ne (local.get $places) (i32.const 0)))))
