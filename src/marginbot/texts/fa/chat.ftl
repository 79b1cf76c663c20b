## Buttons

chat-button-acknowledge = ✅ دیدم
chat-button-status = 📊 وضعیت حساب
chat-button-why = 🧮 چرا این مبلغ؟
chat-button-statement = 📈 صورت‌حساب
chat-button-whatif = 🔮 اگر… چه می‌شود؟
chat-button-prices = 🎯 قیمت‌های خطر
chat-button-expiry = ⏳ سررسید
chat-button-settings = ⚙️ تنظیمات
chat-button-help = ❓ راهنما
chat-button-language = 🌐 فارسی / English
chat-button-share = 📱 ارسال شمارهٔ من
chat-button-cancel = انصراف
chat-button-summary = 📋 خلاصه
chat-button-calls = 🔴 اخطارها
chat-button-orders = 📤 سفارش‌ها
chat-button-client = 🔎 جست‌وجوی مشتری
chat-button-report = 📑 گزارش

## The gate

chat-flood = تعداد درخواست‌ها زیاد است. لطفاً یک دقیقه صبر کنید. اخطارها همچنان به دستتان می‌رسد.
chat-private-only = اطلاعات حساب فقط در گفت‌وگوی خصوصی نمایش داده می‌شود. لطفاً مستقیم به ربات پیام بدهید.
chat-stale-button = این دکمه دیگر کار نمی‌کند. لطفاً از منو دوباره شروع کنید.
chat-refused = { $reasons }{ $may_retry ->
        [yes] {"\u000A"}دوباره بنویسید، یا «انصراف» را بزنید.
       *[no] {""}
    }
chat-sorry = پوزش می‌خواهیم؛ خطایی در سامانه رخ داد. لطفاً کمی بعد دوباره امتحان کنید.{ $phone ->
        [none] {""}
       *[other] {"\u000A"}اگر کارتان فوری است با کارگزاری تماس بگیرید: { $phone }
    }

## The list of commands

chat-command-start = اتصال حساب
chat-command-status = موجودی، وجه تضمین و موقعیت‌ها
chat-command-why = ریز محاسبهٔ مبلغ‌ها
chat-command-statement = صورت‌حساب روزهای گذشته با نمودار
chat-command-whatif = اثر تغییر قیمت، واریز یا معامله
chat-command-prices = قیمت‌هایی که به اخطار می‌انجامد
chat-command-covers = پوشش‌هایی که وجه تضمین را کم می‌کند
chat-command-expiry = درخواست اعمال و روش تسویه
chat-command-settings = پیام‌ها، حساب‌ها و اولویت بستن موقعیت‌ها
chat-command-broker = تلفن کارگزاری و روش واریز
chat-command-language = فارسی / English
chat-command-help = راهنما
