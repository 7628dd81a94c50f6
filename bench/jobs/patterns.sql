COPY (
  SELECT id, regexp_matches(email, '^[a-z0-9._]+@[A-Za-z.]+\.(com|org|net)$') AS is_valid,
         regexp_replace(phone, '[^0-9]', '', 'g') AS digits, regexp_replace(email, '^(.)[^@]*@', '\1***@') AS masked,
         regexp_matches(postcode, '^(de|fr|es)\d{5}$', 'i') AS is_european,
         regexp_replace(last_name, '^(\p{Lu})\pL*$', '\1.') AS initial, regexp_replace(email, '.*@(.+)\..*', '\1') AS provider,
         regexp_extract(phone, '\b[0-9]{3}\b') AS exchange,
         regexp_replace(left(phone, -4), '[0-9]', '*', 'g') || right(phone, 4) AS hidden
  FROM read_csv('INPUT', header = true, auto_detect = false, columns = {
    id: 'VARCHAR', first_name: 'VARCHAR', last_name: 'VARCHAR', email: 'VARCHAR', phone: 'VARCHAR', postcode: 'VARCHAR'})
) TO 'OUTPUT' (HEADER);
