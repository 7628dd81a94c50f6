COPY (
  SELECT ticket, hour(timezone('Europe/Oslo', opened_at)) AS oslo_hour
  FROM read_csv('INPUT', header = true, auto_detect = false, columns = {
    ticket: 'VARCHAR', opened_at: 'TIMESTAMPTZ', answered_at: 'VARCHAR', allowed_hours: 'INTEGER'})
) TO 'OUTPUT' (HEADER)
