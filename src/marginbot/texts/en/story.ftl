## The demo in the terminal

story-introduction =
    Six trading days at a made-up brokerage. The scheduler, the database and the bot are the real
    ones. Telegram is a local stand-in, and the files are those of examples/.
story-opening =
    The book opens with five clients. Four link their chats, each with a one-time code.
story-at-risk =
    This is the example in the exchange's notice on basket futures. Ali pays in 41,599,430 rials and
    buys 3 contracts at 8,620. The day's files arrive, and the scheduler settles them at 8,415.
story-calls =
    The future falls to 8,000. Ali and Sara, who is also long, drop below the minimum margin. Reza has
    written 10 calls on a share that is rising.
story-paid =
    Sara acknowledged her call, and paid this morning. The bank's file is late, so she says so.
story-deadline = The deadline comes. Ali has done nothing. Sara's order waits for the desk.
story-filled = Ali's order is executed, and the trade arrives in the next file, with Sara's payment.
story-quiet = Two quiet closes pass. The options' cash stage brings no request.
story-reminder =
    Reza's calls expire today, and Neda holds 10 of them. Exercise is never automatic, and she has not
    answered her earlier reminders.
story-choice = Neda exercises.
story-list = The day closes. The desk fetches the list for the clearing house, and marks it sent.
story-result = The clearing house's results arrive.
story-next =
    Click through it yourself with `marginbot demo --web`. Add `--language en` or `--language fa` to
    choose the language of the messages.

story-phone = { $client ->
        [none] The risk desk's phone
       *[other] { $client }'s phone
    }
story-chart = (a chart)
story-file = (the file { $name })
story-unseen = { $count_is ->
        [1] One other message is
       *[other] { $count } other messages are
    } not shown.

story-serving =
    The rehearsal is at { $url }
    Open that in a browser. Ctrl-C stops it and removes its data.
story-needs-web = { $option } goes with --web.
story-port-refused = Port { $port } cannot be used ({ $cause }). Choose another, or leave out --port.
story-refused =
    An example file has been changed, and the demo cannot use it:
    { $report }
story-says-paid = I have paid 2,400,000 tomans
story-spared = An officer finds Sara's payment at the bank and confirms it, so nothing of hers is sold.
