name: european
input:
  columns:
    booking: string
    booked_on: { type: date, format: dd.MM.yyyy }
    name: string
    town: string
    purpose: string
    amount: number
steps:
  - filter: not(is blank(purpose))
  - derive:
      surname: upper case(name)
      place: pad right(lower case(town), 10, ".")
      short: substring(purpose, 1, 8)
      letters: string length(name)
      is_fee: contains(lower case(purpose), "gebühr")
      gross: round half up(amount * 1.19, 2)
  - select: [booking, booked_on, surname, place, short, letters, is_fee, gross]
output:
  decimals: { gross: 2 }
