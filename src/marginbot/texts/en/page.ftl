## Figures that are worked out for the whole book

page-working = The figures are being worked out for the whole book. They will appear here by themselves.
page-worked-out = Worked out on { $at }{ $is_renewing ->
        [yes] ; newer figures are on their way
       *[no] { "" }
    }
page-outdated = The book has changed since that preview, and the result would now be different. Nothing was changed. Preview it again.
page-preview = Preview

## Clients

page-all-clients = All clients
page-no-clients = There are no clients yet. Import them under Files.
page-status-now = Status now
page-closing-status = Status at the close
page-closing-balance = Balance at the close (rials)
page-closing-required = Required at the close (rials)
page-closing-shortfall = Shortfall at the close (rials)
page-linked = Linked
page-unlinked = Not linked
page-account = The account, as the client sees it
page-arithmetic = Arithmetic
page-statements = Statements
page-record = What was said and done
page-no-record = Nothing has been sent to this client or done for them yet.
page-topic-messages = Messages and links
page-topic-talks = Phone calls and requests
page-topic-calls = Margin calls and orders
page-topic-money = Money
page-topic-expiry = Expiry
page-deposit = Record a deposit
page-withdrawal = Record a withdrawal
page-amount = Amount in rials
page-amount-how = It is in rials unless you write tomans. Put a minus for a withdrawal.
page-invite = Make an invite
page-invite-sms = Send an invite by SMS
page-pause = Pause liquidation
page-pause-length = Length of the pause
page-paused = Liquidation is paused
page-resume = Resume liquidation
page-detail = { $name ->
        [amount] Amount
        [batch] Import
        [call] Call
        [channel] Channel
        [day] Day
        [deadline] Deadline
        [despite] Despite
        [expires_at] Valid until
        [holds] Holds
        [kind] Kind
        [method] Method
        [note] Note
        [order] Order
        [percent] Percent
        [price_limit] Price limit
        [problem] Problem
        [quantity] Quantity
        [receipt] Receipt
        [reference] Tracking number
        [request] Request
        [shortfall] Shortfall
        [side] Side
        [state] State
        [symbol] Symbol
        [until] Until
       *[other] { $name }
    }: { $value }
page-joined = { $first } · { $then }

## Expiry

page-no-expiry = No position is near its expiry.
page-cutoff = Cut-off
page-other-days = Other days
page-due-today = Positions with a cut-off today
page-unready = Clients who lack cash or shares
page-flag-silent = In the money, no request
page-flag-shares = Lacks shares
page-flag-cash = Lacks cash
page-flag-no-holdings = Shares unknown
page-flag-at-risk = Short of margin
page-flag-short-afterwards = Short after the expiry
page-flag-unhedged = Ends a hedge
page-flag-ready = Ready
page-choose = Enter a choice
page-choose-for = Enter a choice for { $client } in { $symbol }
page-choose-in = Enter a choice in { $symbol }
page-choice-for = Expiry choice for { $client }
page-as-client-sees = The position, as the client sees it
page-split = Settle the rest physically
page-out-of-the-money = The client wants it even if it is out of the money
page-fraction = The client accepts a fraction of a contract
page-nothing-to-choose = No request can be made for this position now.
page-withdraw = Withdraw the choice…
page-ask-withdraw = Withdraw the choice in { $symbol }? The contracts will then be treated as if none had been made, and the client will be told.
page-choice-done = The choice of { $client } in { $symbol } is recorded. Receipt: { $receipt }
page-choice-withdrawn = The choice of { $client } in { $symbol } is withdrawn.
page-clearing = Clearing list
page-clearing-of = Clearing list of { $day }
page-clearing-due = Due by { $cutoff }
page-clearing-sent = { $day }: sent on { $at }
page-clearing-open = Clearing list…
page-download = Download the list
page-mark-sent = Mark as sent…

## Exposure

page-no-positions = Nobody holds a position.
page-moves = Price moves
page-positions = Open contracts
page-holding = Held in
page-type-future = Futures
page-type-call = Calls
page-type-put = Puts
page-grid-note = Each cell has the accounts of the whole book that would be in margin call, and below that their shortfall in rials. Red means more calls than with no move. Open a cell to see who they are.
page-together = If every underlying moves
page-alone = If one underlying moves
page-move = { $way ->
        [fall] Down { $percent }%
        [rise] Up { $percent }%
       *[still] No move
    }
page-move-calls = { $move }: calls
page-move-shortfall = { $move }: shortfall (rials)
page-shortfall-after-move = Shortfall after the move (rials)

## Files

page-no-imports = Nothing has been imported yet.
page-counted = Counted
page-reverse = Reverse…
page-reverse-number = Reverse import { $number }
page-closing = Closing the day
page-first-steps = The book is not open yet. Drop the clients, the contracts, and one day's balances, positions and closing prices. Then close that day here.
page-next-close = Next to close
page-awaited = Files awaited
page-none-awaited = None
page-close-day = Close { $day }
page-files-new = Import files
page-files-how = Drop all of a day's files in the box, or choose them. Nothing changes until you confirm the preview.
page-files-choose = Files to import
page-files-add = Add files
page-files-waiting = Files of yours that wait for confirmation: { $count }
page-files-review = Review them
page-files-preview = Preview: nothing is imported yet
page-files-effects = What it would do
page-files-adds = What it would add
page-files-forced = The checks are overruled, and that will be recorded in your name.
page-files-need-day = A file does not say which day it is for. Give the day under its name.
page-files-refused = This cannot be imported. Map what is unknown, or add the corrected file under the same name, or any file that it needs.
page-more-faults = More faults: { $count }
page-files-import = { $count_is ->
        [one] Import this file
       *[other] Import these { $count } files
    }
page-files-overrule = Overrule the check…
page-files-again = Check again
page-files-discard = Discard
page-files-hold = A file that is waiting or refused is a doubt, and may hold orders.
page-files-none-chosen = No file was chosen.
page-files-none-waiting = No file is waiting.
page-files-too-many = At most { $most } files can wait at once. Import some of them first, or put them in one zip file.
page-files-changed = The waiting files have changed since that preview, or are no longer waiting. Nothing was changed. See Files for how things stand.
page-files-remapped = The saved mappings have changed since that page was shown, so the file may now be read otherwise. Nothing was changed. Review the files again.
page-files-cannot-keep = The files cannot be kept in the data folder: { $cause }.
page-files-lost = { $file } is no longer in the data folder. Add it again, or leave it out.
page-leave-out = Leave out
page-day-of = Day of { $file }
page-set-day = Set the day
page-how-read = How it is read

## Mapping

page-map = Map…
page-map-file = Map { $file }
page-no-answer = (no answer)
page-map-undo = Previous question
page-map-as-kind = Start again as this kind
page-map-unread = With these answers the file still cannot be read.
page-map-saving = The answers will apply to every file with these headings, wherever it comes from.
page-map-save = Save the answers
page-map-nothing-to-save = Nothing was saved: a question is still open, or no answer is new.
page-map-choice = { $choice }
