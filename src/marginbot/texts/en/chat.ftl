## Buttons

chat-button-acknowledge = ✅ I have seen this
chat-button-status = 📊 Account status
chat-button-why = 🧮 Why this amount?
chat-button-statement = 📈 Statement
chat-button-whatif = 🔮 What if…
chat-button-prices = 🎯 Danger prices
chat-button-expiry = ⏳ Expiry
chat-button-settings = ⚙️ Settings
chat-button-help = ❓ Help
chat-button-language = 🌐 فارسی / English
chat-button-share = 📱 Share my phone number
chat-button-cancel = Cancel
chat-button-summary = 📋 Summary
chat-button-calls = 🔴 Calls
chat-button-orders = 📤 Orders
chat-button-client = 🔎 Find a client
chat-button-report = 📑 Report

## The gate

chat-flood = That is too many requests at once. Please wait a minute. Your alerts still reach you.
chat-private-only = I show accounts only in a private chat. Please write to me directly.
chat-stale-button = That button no longer works. Please start again from the menu.
chat-refused = { $reasons }{ $may_retry ->
        [yes] {"\u000A"}Type it again, or send /cancel.
       *[no] {""}
    }
chat-sorry = Sorry, something went wrong on our side. Please try again in a moment.{ $phone ->
        [none] {""}
       *[other] {"\u000A"}If it is urgent, phone the broker on { $phone }.
    }

## The list of commands

chat-command-start = Link your account
chat-command-status = Balance, margin and positions
chat-command-why = How the amounts were worked out
chat-command-statement = Past days, with a chart
chat-command-whatif = Try a price move, a deposit or a trade
chat-command-prices = The prices that would bring a call
chat-command-covers = Covers that would lower your margin
chat-command-expiry = Exercise and settlement choices
chat-command-settings = Messages, accounts and what to close last
chat-command-broker = The broker's phone, and how to deposit
chat-command-language = فارسی / English
chat-command-help = What this bot does
