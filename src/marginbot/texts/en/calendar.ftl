calendar-not-days = this must be a list of days, such as ["1406/02/27"].
calendar-ask =
    📅 The holiday of { $day } is only an estimate, and may fall a day earlier or later.
    Check the official calendar, and confirm its day in /calendar.
    { $holds ->
        [yes] Until you do, orders wait for a person.
       *[no] If you do not, orders within a day of it will wait for a person.
    }
calendar-estimates = Holidays that are only estimated: { $days }. Confirm the day of each.
calendar-days = { $first }, { $rest }
calendar-confirm-preview = Record { $day } as an official holiday? An estimate within two days of it gives way.
calendar-confirmed =
    { $estimate ->
        [none] { $day } is recorded as an official holiday.
       *[other] { $day } is confirmed as an official holiday, in place of the estimate of { $estimate }.
    } Open deadlines follow the new calendar.
calendar-button-confirm = 📅 The official holiday is on { $day }
calendar-button-estimate = ❓ { $day }
calendar-lines = { $lines }
calendar-beside = ⚠️ { $day } is a confirmed holiday too. If that was a mistake, open that day.
calendar-cutoff = ⚠️ An expiry's requests now close on { $now }, and not on { $was }. Its holders are reminded afresh.
calendar-estimated = (estimated holiday)
