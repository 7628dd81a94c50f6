COPY (
  SELECT booking, booked_on, upper(name) AS surname, rpad(lower(town), 10, '.') AS place, substring(purpose, 1, 8) AS short,
         length(name) AS letters, contains(lower(purpose), 'gebühr') AS is_fee,
         round(replace(replace(amount, '.', ''), ',', '.')::DECIMAL(12,2) * 1.19, 2) AS gross
  FROM read_csv('INPUT', header = true, auto_detect = false, delim = ';', dateformat = '%d.%m.%Y', columns = {
    booking: 'VARCHAR', booked_on: 'DATE', name: 'VARCHAR', town: 'VARCHAR', purpose: 'VARCHAR', amount: 'VARCHAR'})
  WHERE trim(purpose) <> ''
) TO 'OUTPUT' (HEADER);
