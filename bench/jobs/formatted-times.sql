COPY (
  WITH trips AS (
    SELECT trip, strptime(started, '%d/%m/%Y %H:%M:%S') AS s, strptime(ended, '%-m/%-d/%Y %-I:%M %p') AS e
    FROM read_csv('INPUT', header = true, auto_detect = false, columns = {
      trip: 'VARCHAR', started: 'VARCHAR', ended: 'VARCHAR', fare: 'DECIMAL(9,2)'})
  )
  SELECT trip, s AS started, e AS ended, date_diff('second', s, e) // 60 AS minutes,
         date_diff('second', s, e) > 7200 AS is_long, ((date_diff('second', s, e) + 18) // 36)::DECIMAL(9,0) * 0.01 AS hours,
         strftime(s, '%Y-%m') AS month, strftime(e, '%a %-d %b %-I:%M %p') AS label
  FROM trips WHERE e > s
) TO 'OUTPUT' (HEADER, TIMESTAMPFORMAT '%Y-%m-%dT%H:%M:%S');
