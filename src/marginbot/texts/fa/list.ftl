# A list has a title, which also names its sheet, and a `-row` if it is shown in chat.

list-empty = موردی نیست.
list-summary = خلاصه
list-exposure = موقعیت‌ها به تفکیک دارایی پایه
list-notices = پیام‌ها
list-record = سوابق مشتری
list-accounts = حساب‌ها
list-at-risk = حساب‌های در خطر
list-at-risk-row =
    • { $name } ({ $client })
    کسری { $shortfall } از { $required } ریال

list-calls = اخطارهای وجه تضمین
list-calls-row =
    • { $name } ({ $client }): { $state }{ $repeat ->
        [yes] ، تکراری
       *[no] { "" }
    }{ $shortfall_is ->
        [0] { "" }
       *[other] { "\u000A" }کسری { $shortfall } ریال؛ اخطار: { $notice }
    }
list-calls-note = مهلت: { $deadline }

list-orders = سفارش‌های بستن اجباری
list-orders-row =
    • سفارش { $order }، مشتری { $client }: { $side } { $quantity } قرارداد { $symbol }
    مانده: { $remaining }؛ { $state }
    اخطار: { $notice }
list-orders-note = { $updated_at ->
        [none] هنوز معامله یا واریزی وارد نشده است.
       *[other] آخرین ورود معامله یا واریز: { $updated_at }
    }

list-unreached = مشتریان بی‌خبر
list-unreached-row =
    • { $name } ({ $client }): { $phone ->
        [none] بدون شمارهٔ تلفن
       *[other] تلفن { $phone }
    }
    { $about }{ $shortfall ->
        [none] { "" }
       *[other] ، { $shortfall } ریال
    }: { $action }
list-unreached-note = هر تماس را ثبت کنید؛ این ثبت، سند اطلاع‌رسانی به مشتری است.

list-unlinked = مشتریان متصل‌نشده
list-unlinked-row = • { $name } ({ $client }): { $phone ->
        [none] بدون شمارهٔ تلفن
       *[other] تلفن { $phone }
    }

list-differences = مغایرت‌ها
list-differences-row =
    • مشتری { $client } در { $day }، { $item }
    در دفتر: { $ours }
    در سامانهٔ کارگزاری: { $theirs }
list-differences-note = دادهٔ جاافتاده را وارد کنید یا ارقام سامانهٔ کارگزاری را بپذیرید. تا آن زمان سفارش‌های این مشتریان خودکار ارسال نمی‌شود.

list-imports = داده‌های واردشده
list-imports-row =
    • ورود { $number }: { $kind }، { $rows } ردیف{ $reversed ->
        [yes] { " " }(باطل‌شده)
       *[no] { "" }
    }
    { "\u200E" }{ $file }
    { $at }، توسط { $actor }

list-links = گفتگوهای متصل
list-links-row =
    • اتصال { $number }: مشتری { $client }، گفتگوی { $chat }
    { $at }

list-calendar = تقویم معاملاتی
list-calendar-row = { $weekday } { $day }: { $opens ->
        [none] تعطیل
       *[other] از { $opens } تا { $ends }
    }{ $overridden ->
        [yes] { " " }✏️
       *[no] { "" }
    }

list-statement = صورت‌حساب
list-statement-row =
    • { $day }: { $status }
    موجودی: { $balance } ریال
    وجه تضمین لازم: { $required } ریال{ $gain_is ->
        [0] { "" }
       *[other] { "\u000A" }سود و زیان آتی: { $gain } ریال
    }{ $premium_is ->
        [0] { "" }
       *[other] { "\u000A" }مبلغ معاملات اختیار: { $premium } ریال
    }{ $fees_is ->
        [0] { "" }
       *[other] { "\u000A" }کارمزد: { $fees } ریال
    }{ $cash_is ->
        [0] { "" }
       *[other] { "\u000A" }واریز و برداشت: { $cash } ریال
    }

list-doubts = تردید در داده‌ها
list-doubts-row =
    • { $doubt }{ $client ->
        [none] { "" }
       *[other] { "\u000A" }مشتری: { $client }
    }{ $symbol ->
        [none] { "" }
       *[other] { "\u000A" }نماد: { $symbol }
    }{ $ours ->
        [none] { "" }
       *[other] { "\u000A" }در دفتر: { $ours }
    }{ $compared ->
        [none] { "" }
       *[other] ؛ در مقایسه با: { $compared }
    }

list-stress = آزمون بحران
list-stress-row =
    • { $name } ({ $client })، اکنون { $status }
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
       *[other] { "\u000A" }سود در معرض از دست رفتن: { $at-stake } ریال
    }{ $cash-needed_is ->
        [0] { "" }
       *[other] { "\u000A" }وجه لازم: { $cash-needed } ریال
    }{ $shares-needed_is ->
        [0] { "" }
       *[other] { "\u000A" }سهم لازم: { $shares-needed }
    }
list-expiry-note =
    پاسخ‌داده: { $answered }
    در سود و بی‌پاسخ: { $silent } مورد، { $at_stake } ریال
    مشتری با کمبود وجه یا سهم: { $unready }
    پرداختنی به اتاق پایاپای: تا { $total } ریال

list-allocation = پیش‌نمایش تخصیص
list-allocation-row =
    • مشتری { $client }، موقعیت { $position }
    نقدی: { $in-cash }؛ فیزیکی: { $physical }؛ بدون تسویه: { $unsettled }
list-allocation-note = این فقط پیش‌نمایشی برای { $symbol } است، { $has_totals ->
        [yes] بر پایهٔ ارقام کل بازار که وارد کرده‌اید
       *[no] با این فرض که مشتریان ما کل بازار باشند
    }. نتیجه را اتاق پایاپای تعیین می‌کند.
