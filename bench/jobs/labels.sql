COPY (
  SELECT id, trim(split_part(path, '/', 1)) AS department, trim(split_part(path, '/', -1)) AS article,
         len(string_split(tags, ';')) AS tag_count, upper(replace(tags, ';', ' | ')) AS tag_list,
         list_contains(string_split(tags, ';'), 'sale') AS on_sale, split_part(article, ' ', 2)::INTEGER AS item_number,
         trim(owner) || ': ' || quantity || ' x ' || article AS label,
         upper(department) || '-' || id AS code
  FROM read_csv('INPUT', header = true, auto_detect = false, columns = {
    id: 'INTEGER', path: 'VARCHAR', owner: 'VARCHAR', tags: 'VARCHAR', quantity: 'INTEGER'})
) TO 'OUTPUT' (HEADER);
