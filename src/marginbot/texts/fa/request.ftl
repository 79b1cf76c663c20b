request-kind = { $kind ->
       *[paid] اعلام واریز
        [cover] اعلام پوشش
        [close] بستن فوری موقعیت‌ها
        [call-back] تماس تلفنی
    }
request-state = { $state ->
       *[open] در انتظار
        [accepted] پذیرفته‌شده
        [declined] ردشده
        [withdrawn] پس‌گرفته‌شده
        [lapsed] منتفی
    }
request-button-paid = 💳 واریز کردم
request-button-ways = 🤝 راه‌های دیگر
request-button-yes = ✅ { $account ->
        [none] بله، واریز کردم
       *[other] بله: { $account }
    }
request-button-no = خیر
request-button-detail = { $field ->
       *[amount] ✏️ مبلغ
        [reference] ✏️ کد پیگیری
        [receipt] 📎 رسید
    }
request-button-ask = { $kind ->
        [cover] 🛡 این پوشش را اعلام کنید
        [close] 📉 این موقعیت‌ها را ببندید
       *[call-back] 📞 با من تماس بگیرید
    }
request-button-sure = ✅ ارسال درخواست
request-button-undo = پس گرفتن درخواست
request-no-call = اخطار فعالی ندارید. واریز پس از ثبت در کارگزاری حساب می‌شود و آن را در /status می‌بینید.
request-no-claim = اعلام واریز شما دیگر در انتظار نیست. برای اعلام واریز تازه بفرستید: /paid
request-which-account = به کدام‌یک از این حساب‌ها واریز کرده‌اید؟
request-ask-paid =
    { $amount ->
        [none] آیا بابت اخطار وجه تضمین واریز کرده‌اید؟
       *[other] آیا بابت اخطار وجه تضمین { $amount } واریز کرده‌اید؟
    } اگر بله، همین حالا به واحد ریسک خبر می‌دهم.
request-not-paid = چیزی برای واحد ریسک فرستاده نشد. اگر می‌خواهید با کسی صحبت کنید، درخواست تماس بدهید.
request-claim-taken =
    ✅ اعلام واریز شما به واحد ریسک رسید (درخواست{ "\u00A0" }{ $number }){ request-facts }

    { $until ->
        [none] واحد ریسک آن را بررسی می‌کند و نتیجه را می‌گوید. تا آن زمان اخطار پابرجاست و ممکن است موقعیت‌هایتان بسته شود.
       *[other] تا پایان بررسی، و حداکثر تا { $until }، موقعیت‌هایتان بسته نمی‌شود. نتیجه را به شما خبر می‌دهیم.
    }
request-claim = درخواست { $number } در انتظار بررسی واحد ریسک است.{ request-facts }
request-facts = { $facts ->
        [none] { "" }
       *[other] { "" }
            { $facts }
    }
request-fact-amount = مبلغ: <b>{ $amount }</b>
request-fact-reference = کد پیگیری: <c>{ $reference }</c>
request-fact-receipts = تعداد رسید: { $count }
request-then =
    { $said }

    { $question }
request-ask = { $field ->
       *[amount] چه مبلغی واریز کردید؟ مانند «۲ میلیون تومان» یا «۲۰ میلیون ریال» بنویسید.
        [reference] لطفاً کد پیگیری یا عکس رسید را بفرستید.
        [receipt] لطفاً عکس رسید یا فایل PDF آن را بفرستید.
    }
request-bad-reference = این به کد پیگیری نمی‌ماند. لطفاً شمارهٔ روی رسید را بنویسید یا عکس آن را بفرستید.
request-bad-receipt = رسید باید عکس (JPEG یا PNG) یا فایل PDF باشد.
request-large-receipt = این فایل بیش از { $megabytes } مگابایت است و نمی‌توان آن را نگه داشت. لطفاً رسید را به‌صورت عکس بفرستید.
request-many-receipts = برای این واریز { $most } رسید فرستاده‌اید و بیش از آن ممکن نیست.
request-receipt-lost = رسید دریافت نشد. لطفاً دوباره بفرستید.
request-ways =
    کسری: <b>{ $shortfall }</b>{ $parts ->
        [none] { "" }
       *[other] { "" }
            { $parts }
    }

    تا درخواست ندهید و واحد ریسک نپذیرد، کاری انجام نمی‌شود.
request-way-cover =
    🛡 اعلام پوشش، بدون نیاز به واریز:
    { $lines }{ request-left }
request-way-close =
    📉 بستن این موقعیت‌ها:
    { $lines }{ request-left }
request-left = { $left_is ->
        [0] { "" }
       *[other] { "" }
            پس از آن { MONEY($left) } کسری می‌ماند.
    }
request-sure-cover =
    درخواست اعلام این پوشش برای واحد ریسک فرستاده شود؟ آنچه پوشش یک موقعیت است جداگانه فروخته نمی‌شود.
    { $lines }
request-sure-close =
    از واحد ریسک بخواهیم این موقعیت‌ها را پیش از پایان مهلت، به قیمت بازار ببندد؟ معامله برگشت‌پذیر نیست.
    { $lines }
request-offer-changed = حساب شما از آن زمان تغییر کرده است. برای دیدن راه‌های ممکن بفرستید: /ways
request-taken =
    ✅ درخواست { $number } ({ $what }) به واحد ریسک رسید.

    اخطار و مهلت آن همچنان پابرجاست.
request-taken-back = درخواست { $number } پس گرفته شد.
request-confirmed = ✅ واحد ریسک واریز <b>{ $amount } ریال</b> شما را تأیید کرد و این مبلغ به حساب آمد (درخواست{ "\u00A0" }{ $number }).
request-counted =
    ✅ واحد ریسک درخواست { $number } را بررسی کرد: واریز شما پیش‌تر به حساب آمده بود.{ $shortfall_is ->
        [0] { "" }
       *[other] { "" }

            با احتساب آن، هنوز <b>{ MONEY($shortfall) }</b> کسری دارید.
    }
request-declared = ✅ پوشش درخواستی شما از روز { $day } اعلام شد (درخواست{ "\u00A0" }{ $number }).
request-closing = ✅ واحد ریسک درخواست { $number } را پذیرفت. سفارش بستن موقعیت‌ها در ساعت کار بازار صادر می‌شود. لطفاً خودتان آن‌ها را معامله نکنید.
request-declined =
    🔴 { $is_claim ->
        [yes] واحد ریسک نتوانست واریز شما را تأیید کند (درخواست{ "\u00A0" }{ $number })
       *[no] واحد ریسک درخواست { $number } را نپذیرفت: { $what }
    }{ $note ->
        [none] { "" }
       *[other] { "" }
            { $note }
    }

    اخطار پابرجاست. اگر اشتباهی شده، لطفاً همین حالا با کارگزاری تماس بگیرید.
request-alert =
    📨 درخواست { $number } از { $client }، { $name }: { $what }
    همهٔ درخواست‌های در انتظار: { $waiting }
request-queue = { $lines ->
        [none] درخواستی در انتظار نیست.
       *[other] 📨 درخواست‌ها: { $count }
            { $lines }
    }
request-line = { $number }. { $what }: { $client }، { $name }{ $amount ->
        [none] { "" }
       *[other] ، { $amount } ریال
    }
request-card =
    درخواست { $number }: { $what } ({ $state })
    { $client }، { $name }{ $phone ->
        [none] { "" }
       *[other] ، { $phone }
    }
    { $at }
    کسری کنونی: { $shortfall } ریال{ $lines ->
        [none] { "" }
       *[other] { "" }
            { $lines }
    }
request-fact-recorded = ⚠️ ثبت‌شده از روز اخطار: { $amount } ریال
request-fact-held = سفارش‌هایش تا { $until } نگه داشته می‌شود.
request-fact-note = یادداشت: { $note }
request-button-open = 📨 { $number }
request-button-step = { $step ->
       *[receipts] 📎 دیدن رسید
        [amount] ✏️ نوشتن مبلغ دریافتی
        [recorded] ✅ پیش‌تر ثبت شده است
        [accept] ✅ پذیرش
        [reason] 🚫 رد…
        [decline] 🚫 رد بدون ذکر دلیل
    }
request-button-confirm = ✅ دریافت شد: { $amount } ریال
request-button-another = ➕ واریز دیگری است
request-ask-amount = بانک برای درخواست { $number } چه مبلغی نشان می‌دهد؟
request-sure-amount = مبلغ { $amount } برای درخواست { $number } به‌عنوان واریز موقت ثبت شود؟
request-ask-reason = چرا درخواست { $number } رد می‌شود؟ مشتری پاسخ شما را می‌خواند. سفارشی که به‌خاطر آن نگه داشته شده ممکن است بی‌درنگ ارسال شود.
request-receipt = رسید درخواست { $number }
request-decision =
    درخواست { $number }: { $state }. به مشتری خبر داده می‌شود.
    کسری کنونی { $client }: { $shortfall } ریال{ $is_ordered ->
        [yes] { "" }
            سفارش‌ها در ساعت کار بازار صادر و مانند دیگر سفارش‌ها ارسال می‌شود.
       *[no] { "" }
    }{ $is_declined ->
        [yes] { "" }
            سفارش‌هایش را ببینید: ممکن است به دلیل دیگری هنوز معلق باشد.
       *[no] { "" }
    }
request-unknown = درخواستی با شمارهٔ { $number } نیست.
request-ended = درخواست { $number } پایان یافته است: { $state }.
request-other-kind = درخواست { $number } از نوع دیگری است: { $what }.
request-needs-amount = درخواست { $number } مبلغی ندارد. مبلغی را که بانک نشان می‌دهد بدهید.
request-may-be-recorded = از روز اخطار { $amount } ریال از این مشتری ثبت شده است. اگر این همان واریز باشد، با ثبت دوباره دو بار حساب می‌شود.
request-which-flag = اگر همان واریز است --recorded و اگر واریز دیگری است --force را بیفزایید.
request-recorded-alone = با --recorded چیزی ثبت نمی‌شود، پس --amount و --force همراه آن نمی‌آید.
request-nothing-recorded = از روز اخطار، جز اعلام‌های پیشین این مشتری، واریزی از او ثبت نشده است.
request-too-late = مهلت اخطار گذشته یا اخطار پایان یافته است، پس چیزی برای بستن زودهنگام نمانده است.
request-cover-gone = این پوشش دیگر در این حساب ممکن نیست. درخواست را رد کنید تا مشتری دوباره درخواست بدهد.
request-no-receipts = درخواست { $number } رسیدی ندارد.
request-saved = ذخیره شد: { $path }
request-summary = 📨 درخواست‌های در انتظار: { $count }{ $claims_is ->
        [0] { "" }
       *[other] ، از آن میان اعلام واریز: { $claims }
    }
request-button-mean = { $how ->
       *[instead] ✏️ اصلاح مبلغ قبلی است
        [besides] ➕ واریز دوم است
    }
request-ask-second = پیش‌تر { $first } اعلام کردید و به واحد ریسک رسیده است. { $second } اصلاح همان مبلغ است یا واریز دوم؟
request-waits =
    ⏳ مهلت تمام شد، اما تا پایان بررسی واریزتان، و حداکثر تا { $until }، موقعیت‌هایتان بسته نمی‌شود.

    اگر کل کسری را واریز کرده‌اید، لطفاً دوباره واریز نکنید.
request-part-paid =
    واریزی شما تا اینجا: { MONEY($paid) }
    کسری باقی‌مانده: <b>{ MONEY($shortfall) }</b>
request-desk-waiting =
    ⏳ این مشتریان می‌گویند واریز کرده‌اند. سفارش‌هایشان تا { $until } منتظر تصمیم شماست:
    { $lines }
request-desk-ended =
    ⚠️ کسی دربارهٔ اعلام واریز این مشتریان تصمیم نگرفته است و سفارش‌هایشان دیگر به این دلیل معلق نیست:
    { $lines }
request-fact-large = ⚠️ این مبلغ بیش از پنج برابر کسری است.
