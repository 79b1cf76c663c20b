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
