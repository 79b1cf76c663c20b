demo-broker = کارگزاری نمونه
demo-deposit-instructions = با ذکر کد مشتری، در یکی از شعبه‌ها واریز کنید.

## The web rehearsal

demo-day = { $weekday } { $day }
demo-when = { $day } ساعت { $time }
demo-jump = { $what ->
        [opening] گشایش بازار
        [deadline] پایان مهلت اخطار
        [close] تسویهٔ روزانه
        [requests] سررسید: آغاز درخواست‌ها
        [cash] سررسید: تسویهٔ نقدی
        [final] سررسید: روز آخر
       *[result] سررسید: نتیجه
    }
demo-move = { $percent }٪
demo-market-closed = این قرارداد اکنون معامله نمی‌شود. به گشایش بازار بروید.
demo-foreign-request = این درخواست فقط از صفحهٔ خود تمرین پذیرفته می‌شود. نشانی آن را در مرورگر وارد کنید.
demo-bad-request = درخواست نامفهوم بود. صفحه را تازه کنید.
demo-too-large = ربات تلگرام فایل بزرگ‌تر از { $most } مگابایت را دریافت نمی‌کند.
demo-empty-file = تلگرام فایل خالی را نمی‌فرستد.
demo-no-answer = ربات به‌موقع پاسخ نداد. علت را در ترمینال ببینید.

## The page is sent every label that starts with demo-page-

demo-page-title = محیط تمرینی مدیریت وجه تضمین
demo-page-subtitle = مشتریان فرضی‌اند و چیزی از این رایانه بیرون نمی‌رود.
demo-page-restart = شروع دوباره
demo-page-preparing = در حال گشودن حساب‌ها، تسویهٔ سه روز نخست و فرستادن اخطارها…
demo-page-stopped = تمرین متوقف شده است. آن را دوباره از ترمینال اجرا کنید.
demo-page-failed = انجام نشد. علت را در ترمینال ببینید.
demo-page-open = بازار باز است
demo-page-closed = بازار بسته است
demo-page-jump = جلو بردن زمان تا
demo-page-prices = قیمت‌ها در تسویهٔ بعدی، به ریال
demo-page-hint = امتحان کنید: از گوشی سارا اعلام واریز کنید و آن را در میز ریسک بررسی کنید؛ سپس به پایان مهلت بروید و سفارش‌ها را بفرستید.
demo-page-board = میز ریسک
demo-page-officer = کارشناس
demo-page-own-tab = میز ریسک در زبانهٔ جدا
demo-page-unit = ریال
demo-page-balance = موجودی
demo-page-required = وجه تضمین لازم
demo-page-minimum = حداقل وجه تضمین
demo-page-shortfall = کسری
demo-page-amount = مبلغ به ریال
demo-page-deposit = واریز
demo-page-symbol = قرارداد
demo-page-price = قیمت پایانی
demo-page-position = موقعیت
demo-page-buy = خرید ۱
demo-page-sell = فروش ۱
demo-page-clients = مشتریان
demo-page-client-phone = گوشی مشتری
demo-page-desk = واحد ریسک
demo-page-desk-phone = گوشی کارشناس ریسک
demo-page-message = پیام
demo-page-send = ارسال
demo-page-attach = ارسال فایل
demo-page-commands = دستورها
demo-page-keyboard = نمایش یا پنهان کردن صفحه‌کلید
demo-page-picture = نمودار
