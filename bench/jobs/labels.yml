name: labels
input:
  trim: false
  columns: { id: integer, path: string, owner: string, tags: string, quantity: integer }
steps:
  - derive:
      parts: split(path, "/")
      department: trim(parts[1])
      article: trim(parts[-1])
      tag_count: count(split(tags, ";"))
      tag_list: string join(for tag in split(tags, ";") return upper case(tag), " | ")
      on_sale: list contains(split(tags, ";"), "sale")
      item_number: number(substring after(article, " "))
      label: 'trim(owner) + ": " + string(quantity) + " x " + article'
      code: string join([upper case(department), string(id)], "-")
  - select: [id, department, article, tag_count, tag_list, on_sale, item_number, label, code]
