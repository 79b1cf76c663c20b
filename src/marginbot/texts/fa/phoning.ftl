## A turn on the phone

phoning-card =
    📞 { $name } ({ $client })
    { $phone ->
        [none] شمارهٔ تلفنی ثبت نشده است.
       *[other] { $phone }
    }
    { $lines }
phoning-amount =
    { $rials } ریال
    ({ $tomans } تومان)
phoning-call =
    🔴 اخطار وجه تضمین؛ مبلغ واریز:
    { $amount }
    { $is_past ->
        [yes] مهلت گذشته است:{ "\u000A" }{ $deadline }
       *[no] مهلت: { $deadline }
    }
phoning-expiry =
    ⏳ در سود و بدون درخواست اعمال:
    { $lines }
    بدون درخواست از دست می‌رود:
    { $amount }
    مهلت: { $deadline }
phoning-asked =
    🙋 مشتری درخواست تماس داده است:
    { $at }
phoning-attempts =
    تماس‌های پیشین:
    { $lines }
phoning-attempt = • { $day } ساعت { $time }: { $outcome ->
        [spoke] صحبت شد
       *[no-answer] پاسخ نداد
    }
phoning-attempt-noted =
    { $attempt }
    «{ $note }»
phoning-yours = تا ساعت { $until } به شما سپرده شده است.{ $others ->
        [none] { "" }
       *[other] { "\u000A" }دیگر مشتریان صف: { $others } نفر
    }
phoning-claimed =
    همکارتان در حال تماس با { $client } است:
    { $officer }
    تا ساعت { $until } به او سپرده شده است.
phoning-left = تماس با { $client } به همکاران واگذار شد.

## The queue

phoning-queue-empty = ✅ کسی در صف تماس نیست.
phoning-nobody-free =
    فعلاً نوبت تماس با کسی نیست.
    { $lines }
phoning-count-claimed = • در دست همکاران: { $count } نفر
phoning-count-paused = • پاسخ نداده‌اند: { $count } نفر
phoning-count-skipped = • به همکاران واگذار کرده‌اید: { $count } نفر
phoning-again-at = نوبت تماس دوباره: ساعت { $time }
phoning-line = • { $name }{ $rials_is ->
        [0] { "" }
       *[other] : { $rials } ریال
    }
phoning-about-call-back = درخواست تماس
phoning-state-claimed = در حال تماس
phoning-state-paused = پاسخ نداد{ "\u000A" }تماس دوباره: ساعت { $time }
