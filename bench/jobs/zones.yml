name: zones
input:
  columns: { ticket: string, opened_at: datetime }
steps:
  - derive:
      oslo_hour: in zone(opened_at, "Europe/Oslo").hour
  - select: [ticket, oslo_hour]
