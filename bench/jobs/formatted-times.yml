name: formatted-times
input:
  columns:
    trip: string
    started: { type: datetime, format: "dd/MM/yyyy HH:mm:ss" }
    ended: { type: datetime, format: "M/d/yyyy h:mm a" }
    fare: number
steps:
  - filter: ended > started
  - derive:
      minutes: floor((ended - started) / duration("PT1M"))
      is_long: ended - started > duration("PT2H")
      hours: round half up((ended - started) / duration("PT1H"), 2)
      month: format date(started, "yyyy-MM")
      label: format date(ended, "EEE d MMM h:mm a")
  - select: [trip, started, ended, minutes, is_long, hours, month, label]
output:
  decimals: { hours: 2 }
