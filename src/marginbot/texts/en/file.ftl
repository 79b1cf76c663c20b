## The file as a whole

file-missing = { $file }: there is no such file.
file-not-a-file = { $file } is not a file.
file-unreadable = { $file } cannot be opened: { $cause }.
file-empty = { $file } is empty. If the day had no rows, say so with --kind and --date.
file-damaged = { $file } is damaged or cut short. Save or download it again.
file-locked = { $file } has a password. Save a copy without one.
file-unknown-format = { $file } is not CSV, Excel or one of the exchange's formats.
file-unknown-json = { $file } is JSON, but not one of the exchange's answers that marginbot reads.
file-page-without-table = { $file } is a web page with no table, perhaps an error or block page. Download it again.
file-bad-encoding = { $file } is cut short or mixes text encodings. Save it again as UTF-8.
file-bad-quotes = { $file }, line { $row }: a quotation mark is out of place or never closed.
file-needs-day = { $file } does not say which day it is for. Give the day with --date, such as --date 1402/10/06.
file-other-day = { $file } is for { $own }, not { $given }.
file-more-faults = { $file }: faults not listed here: { $count }.
file-many-more-faults = { $file }: at least { $count } more faults. The rest of the file was not checked.

## Limits

file-too-large = { $file } is larger than { $megabytes } MB, the limit for its format.
file-unpacks-too-large = { $file } unpacks to more than { $megabytes } MB. Save it as CSV.
file-too-many-rows = { $file } has more than { $limit } rows. Split it.
file-too-many-columns = { $file } has more than { $limit } columns.
file-too-many-cells = { $file } spans more than { $limit } cells, or is damaged. Delete stray cells far from the table, or save it as CSV.
file-line-too-long = { $file } has a line longer than { $kilobytes } KB, so it is not a table.

## Headings

file-no-headings = { $file } has no row of known headings, such as date, client and symbol. Map other headings in headings.toml.
file-unknown-kind = { $file } lacks a column for each kind that it resembles ({ $kinds }). Give --kind to see which, or map its headings in headings.toml.
file-unclear-kind = { $file } could be any of: { $kinds }. Say which with --kind.
file-missing-column = { $file }, read as { $kind }, lacks the column { $column }. Add it, map its heading in headings.toml, or give another --kind.
file-unknown-heading = this heading is unknown, but its cells look like the column { $column }. In headings.toml, map it to "{ $column }", or to "" to pass over it.
file-column-twice = this and "{ $other }" could both be the column { $column }. Remove one, or map the right one in headings.toml.
file-title-in-tomans = { $file } says "{ $title }", but amounts must be in rials. Export it in rials, or give the unit of every amount with `marginbot map`.

## Rows and cells

file-row-too-short = the row ends before this column. The file may be cut short.
file-row-too-long = the row has more cells than there are headings. Put quotation marks around a value that holds the separator, such as "1,000".
file-empty-cell = the cell is empty.
file-too-long = "{ $value }" is longer than { $limit } characters.
file-not-a-code = "{ $value }" is not a code or a symbol.
file-lost-letters = "{ $value }" has lost letters to its encoding. Save the file as UTF-8 or as a workbook.
file-lost-digits = "{ $value }" was rounded by a spreadsheet and has lost digits. Export the column as text.
file-bad-number = "{ $value }" is not a whole number.
file-bad-decimal = "{ $value }" is not a number such as 0.2.
file-unclear-fraction = "{ $value }" is ambiguous: the mark may be a decimal point or a thousands separator. Write a whole number without it, and a fraction such as 0.125 in a row of its own.
file-point-or-thousands = "{ $value }" is ambiguous: the mark may be a decimal point or a thousands separator. Write a whole number without it.
file-unclear-decimal = "{ $value }" is ambiguous. Write it with a decimal point, such as 1.25.
file-unclear-day = "{ $value }" is ambiguous: day, month and year could be in more than one order. Write the full year first, like 1402/10/06.
file-unclear-direction = "{ $value }" does not say whether money came in or went out. Write deposit or withdrawal, or, if the amounts carry their own sign, map this heading to "" in headings.toml.
file-number-too-large = "{ $value }" is too large. It must be under { $limit }.
file-negative = "{ $value }" must not be negative.
file-not-positive = "{ $value }" must be more than zero.
file-tomans = "{ $value }" is not in rials. Export amounts in rials, or give their unit with `marginbot map`.
file-bad-rate = "{ $value }" is more than 100%. Write a rate as 0.2 or 20%.
file-bad-ratio = "{ $value }" must be more than 0 and under 1,000.
file-bad-minimum-ratio = "{ $value }" must be more than 0 and have at most 6 decimals.
file-bad-side = "{ $value }" is neither buy nor sell.
file-bad-type = "{ $value }" is not future, call or put.
file-bad-client-kind = "{ $value }" is neither person nor company.
file-bad-flag = "{ $value }" is neither yes nor no.
file-side-against-sign = the row says buy or deposit, but its figure is negative. Correct one of the two.
file-debit-or-credit = exactly one of debit and credit must hold an amount.
file-two-times = the date column gives another time.
file-option-needs-strike = an option needs a strike.
file-future-has-strike = a future has no strike.
file-no-price = the row has no close above zero, and no bid, ask, halt or required margin.
file-adjustment-groups = give either dividend and ratio for an underlying, or strike, size and price for one contract.
file-blocked-over-shares = more shares are blocked than are held.

## The exchange's files and site

file-empty-feed = { $file } holds no prices or contracts that could be read.
file-bad-field-count = the row has an unexpected number of fields: { $count }.
file-bad-contract-name = the name "{ $value }" does not give the contract's terms.
file-no-symbol = the row has no symbol.
file-symbol-twice = the symbol is listed twice with different figures.
file-site-address = "{ $site }" is not a web address.
file-site-blocked = { $site } sent a block page instead of prices. Try later, or download the file in a browser and import it.
file-site-status = { $site } answered with status { $status }.
file-site-timeout = { $site } did not answer in time.
file-site-unreachable = { $site } could not be reached: { $cause }

## Settings files

file-bad-toml = { $file } is not valid TOML in UTF-8: { $cause }
file-setting = { $file }, { $key }: { $problem }
file-setting-unknown = there is no such setting. There are: { $known }.
file-setting-section = this must be a section, with its name in square brackets.
file-setting-rate = this must be a rate from 0 to 1, such as 0.2.
file-setting-whole = this must be a whole number from { $least } to { $most }.
file-setting-choice = this must be one of: { $known }.
file-setting-hours = the session must open at least liquidation_minutes before it ends.
file-setting-base = a new set needs based_on, naming one of: { $known }.
file-setting-built-in = a built-in set takes no based_on.
file-setting-procedure = a set for futures cannot become one for options, or the reverse. Base it on another set.
file-setting-column = "{ $value }" is not one of marginbot's columns. Write the broker's heading first, then ours: "Account No" = "client".
file-trade-too-large = The trade's value is too large to be real. Check its quantity and price.
file-as-of-early = this time is before the row's own day, { $day }
file-sheet-twice = { $file }: the sheet "{ $sheet }" repeats an earlier one. Delete or hide the copy.
file-sheet-continues = The sheet "{ $sheet }" has no headings, and was read as more of the same table.
file-sheets-unread = Sheets that are hidden or hold no table were not read: { $sheets }
file-sheets-with-figures = Sheets with figures and no known headings were not read. Map their headings in headings.toml, or hide them: { $sheets }
file-columns-unused = Columns that were not used: { $headings }
file-rows-passed = Rows passed over as { $why ->
        [footer] footers
        [total] totals
        [cancelled] cancelled
        [pending] pending
        [brought-forward] balances brought forward
        [settlement] daily settlement, which the close works out
        [fee] trading fees, which count with their trades
        [margin] margin that was blocked or freed
        [expiry] an expiry's entries, which come from its results
        [share-trade] shares, not contracts
       *[mapped] headings.toml says
    }: { $count }
file-unknown-column = The column "{ $heading }" is not understood, and could change what its rows mean. It holds: { $words }
file-unknown-entries = Entries of the ledger whose wording is unknown were counted as cash: { $words }
file-rows-pending = Rows that are still pending do not count, and may be real payments: { $count }
file-total-differs = The total of { $total } in row { $row } is not the sum of the rows above it. Some may be missing.
file-balance-differs = The running balance does not follow from the amounts, so rows may be missing or misread. See rows { $rows }.
file-balance-falls = the running balance falls here, though no amount has a sign. Add a column that says which rows are withdrawals.
file-outside-range = The close is outside the day's low and high: { $symbols }
file-mixed-units = Its unit column has both shares and contracts.
file-covered-by-position = It says that a short rests on another position, but not on which. Declare those covers in a covers file: { $clients }
file-bad-phones = Phone numbers that could not be read were left out ({ $count }). See rows { $rows }.
file-bad-status = "{ $value }" does not say whether the row counts. In headings.toml, map it to done, cancelled or pending.
file-bad-collateral = "{ $value }" is not cash, shares or position. Map the word in headings.toml, or map this heading to "" to pass over it.
file-bad-method = "{ $value }" is neither cash nor physical.
file-no-method = the report does not say whether these contracts were settled in cash or delivered. Add a column headed method.
file-long-and-short = a position is either long or short, and neither figure has a sign.
file-trade-without-terms = the entry is a trade, but its symbol, quantity, side or price cannot be told. Send the trades apart, and map its wording to skip in headings.toml.
file-unsigned-withdrawal = the entry reads as a withdrawal, but no amount has a sign. In headings.toml, map this heading to "direction", or to "" if every row is a deposit.
file-setting-when = each layout needs `when`, the list of its headings.
file-entries-maybe-cash = Entries that read as settlement, fees or the like were not counted, and could be payments: { $words }
file-other-unit = "{ $value }" is in another unit than headings.toml gives for the file's amounts.
file-credited-withdrawal = An entry that reads as a withdrawal has a positive amount, and was counted as a deposit. See row { $row }.
file-several-sheets = { $file } has tables on more than one sheet. Save each as a file of its own, or hide the others.
file-bad-phone = "{ $value }" is not a phone number. Write one like 09121234567, or leave the cell empty.
file-labelled-cancelled = { $file } is labelled "{ $label }", so its rows may not count. Hide or delete that sheet, or add a status column.
file-labelled-negative = { $file } is labelled "{ $label }", but no figure has a sign, so withdrawals would be read as deposits, or shorts as longs. Add a direction or side column.
file-another-client = another client's rows start here. Send one ledger a file or a sheet, or add a column for the client.
