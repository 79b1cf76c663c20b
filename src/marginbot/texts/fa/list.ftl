# A list has a title, which also names its sheet, and a `-row` if it is shown in chat.

list-page =
    { $title }{ $total_is ->
        [0] { "" }
       *[other] { " " }({ $total })
    }{ $pages_is ->
        [1] { "" }
       *[other] ، صفحهٔ { $number } از { $pages }
    }{ $note ->
        [none] { "" }
       *[other] { "\u000A" }{ $note }
    }
    { $lines }
list-empty = موردی نیست.
list-summary = خلاصه
list-exposure = موقعیت‌ها به تفکیک دارایی پایه
list-extra-margins = وجه تضمین‌های اضافی
list-notices = پیام‌ها
list-record = سوابق مشتری
list-accounts = حساب‌ها
list-at-risk = حساب‌های در خطر
list-at-risk-row =
    • { $name } ({ $client })
    کسری { $shortfall } ریال
    وجه تضمین لازم { $required } ریال

list-calls = اخطارهای وجه تضمین
list-calls-row =
    • { $name } ({ $client })
    وضعیت: { $state }{ $repeat ->
        [yes] ، اخطار دوباره
       *[no] { "" }
    }{ $shortfall_is ->
        [0] ؛ مبلغ اخطار { $called-for } ریال
       *[other] { "\u000A" }کسری { $shortfall } ریال؛ پیام { $notice }
    }
list-calls-note = مهلت: { $deadline }

list-orders = سفارش‌های بستن اجباری
list-orders-row =
    • سفارش { $order }، مشتری { $client }
    { $side } { $quantity } قرارداد { $symbol }{ $price-limit ->
        [none] { "" }
       *[other] ، حد قیمت { $price-limit }
    }؛ اجرانشده: { $remaining }
    { $state }{ $holds ->
        [none] { "" }
       *[other] { "\u000A" }{ $holds }
    }
    پیام اخطار: { $notice }
list-orders-note = { $updated_at ->
        [none] هنوز معامله یا واریزی ثبت نشده است.
       *[other] آخرین ثبت معامله یا واریز: { $updated_at }
    }

list-unreached = مشتریان مطلع‌نشده
list-unreached-row =
    • { $name } ({ $client })
    { $about }{ $shortfall ->
        [none] { "" }
       *[other] ، کسری { $shortfall } ریال
    }
    { $phone ->
        [none] بدون شمارهٔ تلفن
       *[other] تلفن { $phone }
    }؛ { $action }{ $at-stake ->
        [none] { "" }
       *[other] { "\u000A" }در معرض از دست رفتن: { $at-stake } ریال
    }
list-unreached-note = هر تماس را ثبت کنید؛ این ثبت، سند اطلاع‌رسانی به مشتری است.

list-unlinked = مشتریان متصل‌نشده
list-unlinked-row = • { $name } ({ $client }): { $phone ->
        [none] بدون شمارهٔ تلفن
       *[other] تلفن { $phone }
    }

list-differences = مغایرت‌ها
list-differences-row =
    • مشتری { $client } در { $day }، { $item }
    در دفتر: { $ours } { $unit }
    در بک‌آفیس: { $theirs } { $unit }
list-unit-rials = ریال
list-unit-contracts = قرارداد
list-differences-note = دادهٔ جاافتاده را بارگذاری کنید یا ارقام بک‌آفیس را بپذیرید. تا آن زمان سفارش‌های این مشتریان خودکار ارسال نمی‌شود.

list-imports = بارگذاری‌ها
list-imports-row =
    • بارگذاری { $number }: { $kind }، { $rows } ردیف{ $reversed ->
        [yes] { " " }(ابطال‌شده)
       *[no] { "" }
    }
    منبع: { $file }
    { $at }، توسط { $actor }
list-typed = مشتری { $client }، مبلغ { $amount } ریال

list-links = گفت‌وگوهای متصل
list-links-row =
    • اتصال { $number }: مشتری { $client }، گفت‌وگوی { $chat }
    { $at }

list-calendar = تقویم معاملاتی
list-calendar-row = { $weekday } { $day }: { $opens ->
        [none] تعطیل
       *[other] از { $opens } تا { $ends }
    }{ $overridden ->
        [yes] { " " }✏️
        [no] { "" }
       *[other] { " " }{ $overridden }
    }

list-statement = صورت‌حساب

list-doubts = ابهام‌ها
list-doubts-row =
    • ابهام { $number }: { $doubt }{ $symbol ->
        [none] { "" }
       *[other] : { $symbol }
    }{ $client ->
        [none] { "" }
       *[other] { "\u000A" }مشتری { $client }
    }{ $holds-orders ->
        [yes] { "\u000A" }⏸ سفارش‌ها را معلق نگه می‌دارد.
       *[no] { "" }
    }
    { $cause }
    { $remedy }

list-stress = آزمون بحران
list-stress-row =
    • { $name } ({ $client })
    وضعیت کنونی: { $status }
    کسری پس از تغییر: { $shortfall } ریال
list-stress-note =
    { $move }
    { $count } حساب در وضعیت اخطار خواهد بود؛ جمع کسری { $total } ریال.

list-expiry = سررسید
list-expiry-row =
    • { $name } ({ $client }): { $flag }
    { $symbol }، موقعیت { $position }، سررسید { $expiry }
    { $outcome }{ $at-stake_is ->
        [0] { "" }
       *[other] { "\u000A" }مبلغ در معرض از دست رفتن: { $at-stake } ریال
    }{ $cash-needed_is ->
        [0] { "" }
       *[other] { "\u000A" }وجه لازم: { $cash-needed } ریال
    }{ $shares-needed_is ->
        [0] { "" }
       *[other] { "\u000A" }سهام لازم: { $shares-needed }
    }{ $shortfall-afterwards_is ->
        [0] { "" }
       *[other] { "\u000A" }پس از سررسید: { $status-afterwards }، با { $shortfall-afterwards } ریال کسری
    }
list-expiry-note =
    پاسخ‌داده: { $answered }
    در سود و بی‌پاسخ: { $silent } مورد، { $at_stake } ریال
    مشتری با کمبود وجه یا سهام: { $unready }
    پرداختنی به اتاق پایاپای: تا { $total } ریال

list-allocation = پیش‌نمایش تخصیص
list-allocation-row =
    • مشتری { $client }، موقعیت { $position }
    نقدی: { $in-cash }؛ فیزیکی: { $physical }؛ بدون تخصیص: { $unsettled }
list-allocation-note = این فقط پیش‌نمایشی برای { $symbol } است، { $has_totals ->
        [yes] بر پایهٔ ارقام کل بازار که وارد کرده‌اید
       *[no] با این فرض که مشتریان ما کل بازار باشند
    }. نتیجه را اتاق پایاپای تعیین می‌کند.

## The workbooks

list-open-calls = اخطارهای باز
list-open-shortfall = کسری اخطارهای باز (ریال)
list-unfilled = سفارش‌های اجرانشده
list-closed-normal = حساب‌های عادی در پایان روز
list-closed-at_risk = حساب‌های در خطر در پایان روز
list-closed-margin_call = حساب‌های دارای اخطار در پایان روز
list-closed-unpriced = حساب‌های بدون قیمت در پایان روز
list-closed-shortfall = جمع کسری اخطارها در پایان روز (ریال)
list-closed-balance = جمع موجودی در پایان روز (ریال)
list-closed-required = جمع وجه تضمین لازم در پایان روز (ریال)
list-made-at = زمان تهیه
list-from = از تاریخ
list-to = تا تاریخ
list-record-backwards = آغاز دوره ({ $first }) پس از پایان آن ({ $last }) است.
list-event = { $event ->
        [call] صدور اخطار
        [call-state] تغییر وضعیت اخطار
        [notice-delivered] تحویل در پیام‌رسان
        [notice-failed] تلاش ناموفق در پیام‌رسان
        [notice-unreachable] گفت‌وگویی در دسترس نبود
        [notice-superseded] پیش از ارسال، پیام تازه‌تری جای آن را گرفت
        [notice-faulty] خطا در آماده‌سازی پیام
        [notice-acknowledged] تأیید دریافت از سوی مشتری
        [sms-sent] ارسال پیامک
        [sms-delivered] تحویل پیامک
        [sms-failed] پیامک ناموفق
        [sms-retry] پیامک در انتظار تلاش دوباره
        [sms-repeat] پیامک تکراری فرستاده نشد
        [sms-out-of-service] قطعی سامانهٔ پیامک
        [phoned] تماس تلفنی کارگزاری
        [phone-unanswered] تماس تلفنی بی‌پاسخ
        [request] ثبت درخواست مشتری
        [request-changed] تکمیل درخواست مشتری
        [request-decided] رسیدگی به درخواست مشتری
        [order-place] صدور سفارش
        [order-withdraw] لغو سفارش
        [order-release] تأیید ارسال سفارش
        [order-handed-back] بازگشت سفارش به واحد ریسک
        [order-post] ارسال به سامانهٔ سفارش
        [close-last] انتخاب موقعیت‌هایی که آخر بسته شود
        [extra-margin] تعیین وجه تضمین اضافی
        [deposit] ثبت دستی واریز یا برداشت
        [adopt] پذیرش رقم بک‌آفیس
        [choice] ثبت درخواست سررسید
        [choice-followed] تغییر خودکار درخواست سررسید
        [choice-withdrawn] لغو درخواست سررسید
        [expiry-result] ثبت نتیجهٔ سررسید
        [expiry-result-withdrawn] لغو نتیجهٔ سررسید
        [invite] صدور کد دعوت
        [link] اتصال گفت‌وگو
        [link-ended] قطع اتصال
        [client-changed] تغییر مشخصات مشتری
        [order-held] تعلیق سفارش
        [order-pause] توقف بستن اجباری
        [order-resume] ادامهٔ بستن اجباری
        [order-entered] ثبت دستی سفارش
        [doubt-dismissed] کنار گذاشتن ابهام
       *[other] { $event }
    }
list-balance = موجودی
list-doubts-note = هر ابهام با رسیدن داده‌اش خودکار رفع می‌شود. می‌توانید آن را با یادداشت هم کنار بگذارید.
list-disagreements = حساب‌های مغایر
list-position-differs = { $symbol }: در دفتر { $ours }، در بک‌آفیس { $theirs }
list-orders-paused =
    { $note }
    ⏸ متوقف‌شده: { $clients }
list-worksheet = برگهٔ معامله‌گر
list-worksheet-row = • { $side } { $remaining } قرارداد { $symbol }{ $price-limit ->
        [none] { "" }
       *[other] ، حد قیمت { $price-limit }
    } (سفارش: { $orders }؛ قرارداد معلق: { $held })
