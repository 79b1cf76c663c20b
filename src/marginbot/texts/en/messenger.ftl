messenger-unconfirmed-contact = That number is not your own, or the messenger did not confirm that it is. Please ask your broker for an invite code, and send it here.
messenger-bot = { $brand } knows it as @{ $username }.
messenger-no-token = Neither MARGINBOT_TELEGRAM_TOKEN nor MARGINBOT_BALE_TOKEN is set.
messenger-no-officers = { $name } is not set, so nobody gets the desk's alerts on { $brand }.
messenger-stranded-officers = { $admins } is set and { $token } is not, so the desk's alerts wait for { $brand }.
messenger-fault = { $brand }: { $fault }
