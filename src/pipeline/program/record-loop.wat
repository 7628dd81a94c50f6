;; The loop of translated-loop.ts. Calling the translated function from JavaScript would cost a fifth of a record's time.
(module
  (import "workspace" "main" (func $main (param $record i32) (param $firstCell i32) (param $input i32) (result i32)))

  ;; Runs the records from $record up to $to. Returns the first that gave up, or $to.
  (func (export "run") (param $record i32) (param $to i32) (param $width i32) (result i32)
    (block $stopped
      (loop $records
        (br_if $stopped (i32.ge_u (local.get $record) (local.get $to)))
        (br_if $stopped (i32.eqz (call $main (local.get $record) (i32.mul (local.get $record) (local.get $width)) (i32.const 0))))
        (local.set $record (i32.add (local.get $record) (i32.const 1)))
        (br $records)))
    (local.get $record)))
