name: patterns
input:
  columns: { id: string, last_name: string, email: string, phone: string, postcode: string }
steps:
  - derive:
      is_valid: matches(email, "^[a-z0-9._]+@[A-Za-z.]+\\.(com|org|net)$")
      digits: replace(phone, "[^0-9]", "")
      masked: replace(email, "^(.)[^@]*@", "$1***@")
      is_european: matches(postcode, "^(de|fr|es)\\d{5}$", "i")
      initial: replace(last_name, "^(\\p{Lu})\\w*$", "$1.")
      provider: replace(email, ".*@(.+)\\..*", "$1")
      exchange: extract(phone, "\\b[0-9]{3}\\b")[1]
      hidden: replace(phone, "[0-9](?=.{4})", "*")
  - select: [id, is_valid, digits, masked, is_european, initial, provider, exchange, hidden]
