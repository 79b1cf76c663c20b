delivery-account = Account: { $name } ({ $client })
delivery-broker = { $name }
delivery-phone = Phone: { $phone }
delivery-number = Notice no. { $number }
delivery-part = Notice no. { $number }, part { $part } of { $parts }

delivery-faulty =
    Notice no. { $number } could not be composed, and others may be affected.
    The service log has the cause. Check the list of clients to phone.
delivery-order-line = • Order { $order }, client { $client }
delivery-handed-back =
    These orders are no longer posted to the order system.
    They are partly filled, but the order system never confirmed them, so posting them again could trade them twice. Check there, and enter what remains by hand.
    { $lines }
delivery-storage-down =
    marginbot cannot write to its database.
    Closes, liquidation orders and notices are waiting. Check the disk space and the database server; the work resumes by itself.
    Cause: { $cause }
delivery-storage-back =
    The database works again, and marginbot is catching up.
    It could not be written from { $since }.
    Cause: { $cause }
delivery-not-polling = The bot is not receiving messages. { $problem }

delivery-sms-advice =
    { $problem }.
    { $remedy ->
        [account] Ask Kavenegar's support to enable the account.
        [key] Copy the API key from Kavenegar's panel into MARGINBOT_SMS_KEY, and restart the service.
        [url] Correct or remove MARGINBOT_SMS_API, and restart the service.
        [address] Add this server's IP address to those allowed in the security settings of Kavenegar's panel.
        [line] Set MARGINBOT_SMS_SENDER to a line of this account, or ask Kavenegar's support for access to that line.
        [credit] Top up the account in Kavenegar's panel.
        [links] Ask Kavenegar's support to allow links, which invites contain.
        [template] Have the manual's templates approved in Kavenegar's panel. marginbot doctor names those that are missing.
        [plan] Upgrade the account to Kavenegar's advanced plan, or remove MARGINBOT_SMS_TEMPLATE_PREFIX.
        [verification] Complete the account's identity verification in Kavenegar's panel.
        [blocked] Send from a service line (MARGINBOT_SMS_SENDER) or by approved templates (MARGINBOT_SMS_TEMPLATE_PREFIX).
        [request] That message will not be tried again. Give this cause to whoever maintains marginbot.
       *[unknown] Check the server's connection to Kavenegar, and give this cause to Kavenegar's support.
    }
delivery-sms-bad-prefix = “{ $value }” cannot start a template's name. Use up to 30 Latin letters and digits, with a letter first.
delivery-sms-credit = The Kavenegar account ({ $type }) has { $credit } rials of credit.{ $grade ->
        [ok] { "" }
       *[other] { " " }Top it up.
    }
delivery-sms-expiry = { $is_past ->
        [yes] The account's term ended on { $day }. Renew it in Kavenegar's panel.
       *[no] The account's term ends on { $day }.
    }
delivery-sms-debug = The account is in debug mode, so nothing is really sent. Turn that off in Kavenegar's panel.
delivery-sms-line = { $line ->
        [none] The account's default line is used. Unless it is a service line, clients who block advertising get no SMS. Set MARGINBOT_SMS_SENDER or MARGINBOT_SMS_TEMPLATE_PREFIX.
       *[given] SMS goes from line { $line }. Only sending one shows whether the account may use it.
    }
delivery-sms-templates = { $lacking ->
        [none] Every template is approved.
       *[some] These templates are missing or not approved: { $lacking }
    }
delivery-sms-unchecked = { $what ->
        [templates] The templates could not be checked:
       *[mode] Debug mode could not be checked:
    } { $problem }
