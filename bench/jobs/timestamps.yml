name: timestamps
input:
  columns: { ticket: string, opened_at: datetime, answered_at: datetime, allowed_hours: integer }
steps:
  - filter: opened_at >= @"2026-02-01"
  - derive:
      due_at: max(opened_at + duration("PT" + string(allowed_hours) + "H"), opened_at + @"PT6H")
      is_late: answered_at > due_at
      day: date(opened_at)
      hour: opened_at.hour
  - select: [ticket, opened_at, due_at, is_late, day, hour]
