COPY (
  SELECT ticket, opened_at, greatest(opened_at + to_hours(allowed_hours), opened_at + INTERVAL 6 HOUR) AS due_at,
         epoch_ms(answered_at) > epoch_ms(due_at) AS is_late, opened_at::DATE AS day, hour(opened_at) AS hour
  FROM read_csv('INPUT', header = true, auto_detect = false, columns = {
    ticket: 'VARCHAR', opened_at: 'TIMESTAMP', answered_at: 'TIMESTAMPTZ', allowed_hours: 'INTEGER'})
  WHERE opened_at >= TIMESTAMP '2026-02-01'
) TO 'OUTPUT' (HEADER, TIMESTAMPFORMAT '%Y-%m-%dT%H:%M:%SZ');
