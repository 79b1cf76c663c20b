## Figures that are worked out for the whole book

page-working = ارقام برای کل دفتر در حال محاسبه است و خودبه‌خود همین‌جا نمایش داده می‌شود.
page-worked-out = زمان محاسبه: { $at }{ $is_renewing ->
        [yes] ؛ ارقام تازه در حال محاسبه است
       *[no] { "" }
    }
page-outdated = دفتر پس از آن پیش‌نمایش تغییر کرده است و نتیجه دیگر همان نیست. چیزی تغییر نکرد. پیش‌نمایش را دوباره ببینید.
page-preview = پیش‌نمایش

## Clients

page-all-clients = همهٔ مشتریان
page-no-clients = هنوز مشتری ثبت نشده است. فایل مشتریان را در صفحهٔ «فایل‌ها» بارگذاری کنید.
page-status-now = وضعیت کنونی
page-closing-status = وضعیت پایان روز
page-closing-balance = موجودی پایان روز (ریال)
page-closing-required = وجه تضمین لازم پایان روز (ریال)
page-closing-shortfall = کسری پایان روز (ریال)
page-linked = متصل
page-unlinked = متصل‌نشده
page-account = حساب، همان‌طور که مشتری می‌بیند
page-arithmetic = جزئیات محاسبه
page-statements = صورت‌حساب‌ها
page-record = سوابق پیام‌ها و اقدام‌ها
page-no-record = هنوز پیامی برای این مشتری نرفته و اقدامی ثبت نشده است.
page-topic-messages = پیام‌ها و اتصال‌ها
page-topic-talks = تماس‌ها و درخواست‌ها
page-topic-calls = اخطارها و سفارش‌ها
page-topic-money = وجوه
page-topic-expiry = سررسید
page-deposit = ثبت واریز
page-withdrawal = ثبت برداشت
page-amount = مبلغ به ریال
page-amount-how = مبلغ به ریال است، مگر «تومان» بنویسید. برای برداشت، علامت منفی بگذارید.
page-invite = ساخت کد دعوت
page-invite-sms = ارسال کد دعوت با پیامک
page-pause = توقف بستن اجباری
page-pause-length = مدت توقف
page-paused = بستن اجباری متوقف است
page-resume = ادامهٔ بستن اجباری
page-detail = { $name ->
        [amount] مبلغ
        [batch] بارگذاری
        [call] اخطار
        [channel] راه ارسال
        [day] تاریخ
        [deadline] مهلت
        [despite] با وجود
        [expires_at] اعتبار تا
        [holds] دلیل تعلیق
        [kind] نوع
        [method] روش
        [note] یادداشت
        [order] سفارش
        [percent] درصد
        [price_limit] حد قیمت
        [problem] اشکال
        [quantity] تعداد
        [receipt] رسید
        [reference] شمارهٔ پیگیری
        [request] درخواست
        [shortfall] کسری
        [side] سمت
        [state] وضعیت
        [symbol] نماد
        [until] تا
       *[other] { $name }
    }: { $value }
page-joined = { $first } · { $then }

## Expiry

page-no-expiry = هیچ موقعیتی نزدیک سررسید نیست.
page-cutoff = مهلت درخواست
page-other-days = روزهای دیگر
page-due-today = موقعیت‌های دارای مهلت امروز
page-unready = مشتریان دارای کسری وجه یا سهم
page-flag-silent = در سود و بدون درخواست
page-flag-shares = کسری سهم
page-flag-cash = کسری وجه
page-flag-no-holdings = دارایی سهام نامعلوم
page-flag-at-risk = کسری وجه تضمین
page-flag-short-afterwards = کسری پس از سررسید
page-flag-unhedged = پایان پوشش
page-flag-ready = آماده
page-choose = ثبت درخواست
page-choose-for = ثبت درخواست { $client } در { $symbol }
page-choose-in = ثبت درخواست { $symbol }
page-choice-for = درخواست سررسید { $client }
page-as-client-sees = موقعیت، همان‌طور که مشتری می‌بیند
page-split = بقیه فیزیکی تسویه شود
page-out-of-the-money = مشتری اعمال را حتی در زیان می‌خواهد
page-fraction = مشتری تسویهٔ بخشی از یک قرارداد را می‌پذیرد
page-nothing-to-choose = اکنون برای این موقعیت نمی‌توان درخواستی ثبت کرد.
page-withdraw = لغو درخواست…
page-ask-withdraw = درخواست { $symbol } لغو شود؟ پس از لغو، مانند آن است که درخواستی داده نشده باشد. به مشتری هم خبر داده می‌شود.
page-choice-done = درخواست { $client } در { $symbol } ثبت شد. شمارهٔ رسید: { $receipt }
page-choice-withdrawn = درخواست { $client } در { $symbol } لغو شد.
page-clearing = فهرست اتاق پایاپای
page-clearing-of = فهرست اتاق پایاپای { $day }
page-clearing-due = مهلت: { $cutoff }
page-clearing-sent = { $day }: ارسال‌شده در { $at }
page-clearing-open = تهیهٔ فهرست…
page-download = دریافت فایل فهرست
page-mark-sent = ثبت ارسال فهرست…

## Exposure

page-no-positions = هیچ موقعیت بازی نیست.
page-moves = تغییر قیمت
page-positions = قراردادهای باز
page-holding = نوع قرارداد
page-type-future = آتی
page-type-call = اختیار خرید
page-type-put = اختیار فروش
page-grid-note = هر خانه شمار حساب‌هایی از کل دفتر را نشان می‌دهد که اخطار خواهند داشت، و زیر آن کسری آن‌ها را به ریال. قرمز یعنی اخطار بیشتر از حالت بدون تغییر. برای دیدن حساب‌ها، خانه را باز کنید.
page-together = اگر همهٔ دارایی‌های پایه تغییر کند
page-alone = اگر تنها یک دارایی پایه تغییر کند
page-move = { $way ->
        [fall] { $percent }٪ کاهش
        [rise] { $percent }٪ افزایش
       *[still] بدون تغییر
    }
page-move-calls = { $move }: شمار اخطار
page-move-shortfall = { $move }: کسری (ریال)
page-shortfall-after-move = کسری پس از تغییر قیمت (ریال)

## Files

page-no-imports = هنوز چیزی بارگذاری نشده است.
page-counted = معتبر
page-reverse = ابطال…
page-reverse-number = ابطال بارگذاری { $number }
page-closing = بستن روز
page-first-steps = دفتر هنوز گشوده نشده است. فایل مشتریان و قراردادها، و مانده‌ها و موقعیت‌ها و قیمت‌های پایانی یک روز را بارگذاری کنید. سپس همین‌جا آن روز را ببندید.
page-next-close = روز بعدی برای بستن
page-awaited = فایل‌های نرسیده
page-none-awaited = هیچ
page-close-day = بستن روز { $day }
page-files-new = بارگذاری فایل
page-files-how = همهٔ فایل‌های یک روز را در این کادر رها کنید یا آن‌ها را انتخاب کنید. تا پیش‌نمایش را تأیید نکنید، چیزی تغییر نمی‌کند.
page-files-choose = فایل‌های بارگذاری
page-files-add = افزودن فایل
page-files-waiting = فایل‌های شما در انتظار تأیید: { $count }
page-files-review = بررسی فایل‌ها
page-files-preview = پیش‌نمایش: هنوز چیزی بارگذاری نشده است
page-files-effects = پیامد بارگذاری
page-files-adds = آنچه افزوده می‌شود
page-files-forced = هشدارها نادیده گرفته می‌شود و این کار به نام شما ثبت خواهد شد.
page-files-need-day = تاریخ یکی از فایل‌ها معلوم نیست. تاریخ را زیر نام آن وارد کنید.
page-files-refused = این فایل‌ها بارگذاری‌شدنی نیست. ستون‌های ناشناخته را معرفی کنید، یا فایل اصلاح‌شده را با همان نام یا فایل پیش‌نیاز آن را بیفزایید.
page-more-faults = خطاهای دیگر: { $count }
page-files-import = { $count_is ->
        [1] بارگذاری این فایل
       *[other] بارگذاری این { $count } فایل
    }
page-files-overrule = نادیده گرفتن هشدار…
page-files-again = بررسی دوباره
page-files-discard = حذف فایل‌ها
page-files-hold = فایل تأییدنشده یا ردشده ابهام است و ممکن است سفارش‌ها را معلق کند.
page-files-none-chosen = فایلی انتخاب نشده است.
page-files-none-waiting = فایلی در انتظار تأیید نیست.
page-files-too-many = حداکثر { $most } فایل می‌تواند در انتظار تأیید باشد. نخست بخشی را بارگذاری کنید، یا آن‌ها را در یک فایل zip بگذارید.
page-files-changed = فایل‌ها پس از آن پیش‌نمایش تغییر کرده یا دیگر در انتظار نیست. چیزی تغییر نکرد. وضع کنونی را در صفحهٔ «فایل‌ها» ببینید.
page-files-remapped = معرفی ستون‌ها پس از نمایش آن صفحه تغییر کرده است و شاید فایل طور دیگری خوانده شود. چیزی تغییر نکرد. فایل‌ها را دوباره بررسی کنید.
page-files-cannot-keep = فایل‌ها در پوشهٔ داده ذخیره نشد: { $cause }.
page-files-lost = { $file } دیگر در پوشهٔ داده نیست. آن را دوباره بیفزایید یا کنار بگذارید.
page-leave-out = کنار گذاشتن
page-day-of = تاریخ { $file }
page-set-day = ثبت تاریخ
page-how-read = شیوهٔ خواندن

## Mapping

page-map = معرفی ستون‌ها…
page-map-file = معرفی ستون‌های { $file }
page-no-answer = (بدون پاسخ)
page-map-undo = پرسش قبل
page-map-as-kind = شروع دوباره با این نوع
page-map-unread = با این پاسخ‌ها هم فایل خوانده نمی‌شود.
page-map-saving = این پاسخ‌ها برای هر فایلی با همین عنوان‌ها به کار می‌رود، از هر راهی که برسد.
page-map-save = ذخیرهٔ پاسخ‌ها
page-map-nothing-to-save = چیزی ذخیره نشد: پرسشی بی‌پاسخ مانده است یا پاسخ تازه‌ای نیست.
page-map-choice = { $choice ->
        [skip] نادیده گرفته شود
        [amount] مبلغ
        [as_of] زمان ارقام
        [ask] بهترین قیمت فروش
        [bid] بهترین قیمت خرید
        [balance] مانده
        [blocked] سهام مسدود
        [buy] خرید
        [sell] فروش
        [cancelled] لغوشده
        [cash] نقدی
        [client] کد مشتری
        [close] قیمت پایانی
        [contracts] قرارداد
        [cover] پوشش
        [credit] بستانکار
        [credit_balance] ماندهٔ بستانکار
        [currency] واحد پول
        [date] تاریخ
        [debit] بدهکار
        [debit_balance] ماندهٔ بدهکار
        [deposit] واریز
        [withdrawal] برداشت
        [description] شرح
        [direction] واریز یا برداشت
        [dividend] سود نقدی
        [done] انجام‌شده
        [expiry] سررسید
        [fee] کارمزد
        [halted] توقف نماد
        [id] شناسهٔ ردیف
        [kind] نوع مشتری
        [last] آخرین قیمت
        [long] موقعیت خرید
        [short] موقعیت فروش
        [margin] وجه تضمین مسدود
        [method] روش تسویه
        [name] نام
        [surname] نام خانوادگی
        [operation] نوع عملیات
        [order] شمارهٔ سفارش
        [pending] در انتظار
        [phone] تلفن
        [physical] فیزیکی
        [price] قیمت
        [quantity] تعداد
        [required_margin] وجه تضمین لازم
        [running_balance] ماندهٔ جاری
        [shares] سهم
        [side] سمت
        [size] اندازهٔ قرارداد
        [status] وضعیت
        [strike] قیمت اعمال
        [symbol] نماد
        [time] ساعت
        [type] نوع قرارداد
        [underlying] دارایی پایه
        [underlying_close] قیمت پایانی دارایی پایه
        [value] ارزش معامله
        [rials] ریال
        [tomans] تومان
        [thousand_rials] هزار ریال
        [million_rials] میلیون ریال
        [yes] بله
        [no] خیر
       *[other] { $choice }
    }
