demo-broker = Example Brokerage
demo-deposit-instructions = Pay in at any branch, quoting your client code.

## The web rehearsal

demo-day = { $weekday } { $day }
demo-when = { $day } at { $time }
demo-jump = { $what ->
        [opening] Market opening
        [deadline] Call deadline
        [close] Daily close
        [requests] Expiry: requests open
        [cash] Expiry: cash stage
        [final] Expiry: last day
       *[result] Expiry: result
    }
demo-move = { $percent }%
demo-market-closed = That contract cannot be traded now. Jump to the market's opening.
demo-foreign-request = Only the rehearsal's own page may ask this. Type its address into the browser.
demo-bad-request = The rehearsal did not understand that. Reload the page.
demo-too-large = Telegram lets a bot receive files of up to { $most } MB.
demo-empty-file = Telegram does not send empty files.
demo-no-answer = The bot did not answer in time. The terminal may say why.

## The page is sent every label that starts with demo-page-

demo-page-title = marginbot rehearsal
demo-page-subtitle = The clients are made up, and nothing leaves this computer.
demo-page-restart = Start again
demo-page-preparing = Opening the book, closing three days and sending the calls…
demo-page-stopped = The rehearsal has stopped. Start it with: marginbot demo --web
demo-page-failed = That did not work. The terminal may say why.
demo-page-open = Market open
demo-page-closed = Market closed
demo-page-jump = Jump to the next
demo-page-prices = Prices at the next close, in rials
demo-page-hint = Try this: press “I have paid” as Sara and check her claim on the board, then jump to the deadline and release the orders.
demo-page-board = The risk desk's board
demo-page-officer = Officer
demo-page-own-tab = Open the board in a tab
demo-page-unit = rials
demo-page-balance = Balance
demo-page-required = Required margin
demo-page-minimum = Minimum margin
demo-page-shortfall = Shortfall
demo-page-amount = Amount in rials
demo-page-deposit = Deposit
demo-page-symbol = Contract
demo-page-price = Close
demo-page-position = Held
demo-page-buy = Buy 1
demo-page-sell = Sell 1
demo-page-clients = Clients
demo-page-client-phone = The client's phone
demo-page-desk = Risk desk
demo-page-desk-phone = The risk officer's phone
demo-page-message = Message
demo-page-send = Send
demo-page-attach = Send a file
demo-page-commands = Commands
demo-page-keyboard = Show or hide the keyboard
demo-page-picture = Chart
