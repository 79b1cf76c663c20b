## A turn on the phone

phone-card =
    📞 { $name } ({ $client })
    { $phone ->
        [none] شمارهٔ تلفنی ثبت نشده است.
       *[other] { $phone }
    }
    { $lines }
phone-amount =
    { $rials } ریال
    ({ $tomans } تومان)
phone-call =
    🔴 اخطار وجه تضمین؛ مبلغ واریز:
    { $amount }
    { $is_past ->
        [yes] مهلت گذشته است:{ "\u000A" }{ $deadline }
       *[no] مهلت: { $deadline }
    }
phone-expiry =
    ⏳ در سود و بدون درخواست اعمال:
    { $lines }
    بدون درخواست از دست می‌رود:
    { $amount }
    مهلت: { $deadline }
phone-asked =
    🙋 مشتری درخواست تماس داده است:
    { $at }
phone-attempts =
    تماس‌های پیشین:
    { $lines }
phone-attempt = • { $day } ساعت { $time }: { $outcome ->
        [spoke] صحبت شد
       *[no-answer] پاسخ نداد
    }
phone-attempt-noted =
    { $attempt }
    «{ $note }»
phone-yours = این تماس تا ساعت { $until } با شماست.{ $others ->
        [none] { "" }
       *[other] { "\u000A" }دیگر مشتریان صف: { $others } نفر
    }
phone-claimed =
    همکارتان در حال تماس با { $client } است:
    { $officer }
    این تماس تا ساعت { $until } با اوست.
phone-left = تماس با { $client } به همکاران واگذار شد.

## The queue

phone-queue-empty = ✅ کسی در صف تماس نیست.
phone-nobody-free =
    فعلاً نوبت تماس با کسی نیست.
    { $lines }
phone-count-claimed = • در حال تماس با همکاران: { $count } نفر
phone-count-paused = • پاسخ نداده‌اند: { $count } نفر
phone-count-skipped = • به همکاران واگذار کرده‌اید: { $count } نفر
phone-again-at = نوبت تماس دوباره: ساعت { $time }
phone-line = • { $name }{ $rials_is ->
        [0] { "" }
       *[other] : { $rials } ریال
    }
phone-about-call-back = درخواست تماس
phone-state-claimed = در حال تماس
phone-state-paused = پاسخ نداد{ "\u000A" }تماس دوباره: ساعت { $time }
