## Buttons

chat-button-acknowledge = ✅ دیدم
chat-button-status = 📊 وضعیت حساب
chat-button-why = 🧮 چرا این مبلغ؟
chat-button-statement = 📈 صورت‌حساب
chat-button-whatif = 🔮 اگر… چه می‌شود؟
chat-button-prices = 🎯 مرز قیمت‌ها
chat-button-expiry = ⏳ سررسید
chat-button-settings = ⚙️ تنظیمات
chat-button-help = ❓ راهنما
chat-button-language = 🌐 فارسی / English
chat-button-share = 📱 ارسال شمارهٔ من
chat-button-cancel = انصراف
chat-button-covers = 🛡 پیشنهاد پوشش
chat-button-closelast = 📌 آخر بسته شود
chat-button-link = ➕ اتصال حساب دیگر
chat-button-unlink = قطع اتصال
chat-button-unlink-yes = بله، قطع شود
chat-button-earlier = روزهای قبل
chat-button-later = روزهای بعد
chat-button-previous = قبلی
chat-button-next = بعدی
chat-button-daily = { $on ->
        [yes] صورت‌حساب روزانه فرستاده شود
       *[no] صورت‌حساب روزانه فرستاده نشود
    }
chat-button-mute = { $on ->
        [yes] 🔕 خاموش کردن پیام‌های اختیاری
       *[no] 🔔 روشن کردن پیام‌های اختیاری
    }
chat-button-keep = { $is_kept ->
        [yes] 📌 { $symbol }
       *[no] { $symbol }
    }
chat-button-if-move = تغییر قیمت
chat-button-if-deposit = واریز یا برداشت
chat-button-if-trade = معامله
chat-button-side = { $is_buy ->
        [yes] خرید
       *[no] فروش
    }
chat-button-all = همه با هم
chat-button-move = { $is_fall ->
        [yes] 📉 { $percent } درصد کاهش
       *[no] 📈 { $percent } درصد افزایش
    }
chat-button-other-move = درصد دیگر
chat-button-other-symbol = نماد دیگر
chat-button-summary = 📋 خلاصه
chat-button-calls = 🔴 اخطارها
chat-button-orders = 📤 سفارش‌ها
chat-button-client = 🔎 جست‌وجوی مشتری
chat-button-unreached = 📞 مطلع‌نشده‌ها
chat-button-differences = مغایرت‌ها
chat-button-links = اتصال‌ها
chat-button-report = 📑 گزارش

## The gate

chat-flood = تعداد درخواست‌ها زیاد است. لطفاً یک دقیقه صبر کنید. اخطارها همچنان به دستتان می‌رسد.
chat-private-only = اطلاعات حساب فقط در گفت‌وگوی خصوصی نمایش داده می‌شود. لطفاً مستقیم به ربات پیام بدهید.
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
chat-command-why = جزئیات محاسبهٔ مبالغ
chat-command-statement = صورت‌حساب روزهای گذشته با نمودار
chat-command-whatif = اثر تغییر قیمت، واریز یا معامله
chat-command-prices = قیمت‌هایی که به اخطار می‌انجامد
chat-command-covers = پوشش‌هایی که وجه تضمین را کم می‌کند
chat-command-expiry = درخواست اعمال و روش تسویه
chat-command-closelast = موقعیت‌هایی که آخر از همه بسته شود
chat-command-unlink = قطع اتصال حساب
chat-command-settings = صورت‌حساب روزانه، پیام‌ها و حساب‌ها
chat-command-broker = تلفن کارگزاری و روش واریز
chat-command-language = فارسی / English
chat-command-help = راهنما

## Finding one's way

chat-page =
    { $title }
    { $parts }
chat-introduction = به ربات وجه تضمین { $broker ->
        [none] کارگزاری
       *[named] { $broker }
    } خوش آمدید. { $is_desk ->
        [yes] شما دسترسی واحد ریسک را دارید.
       *[no] اینجا حساب معاملات آتی و اختیار خود را می‌بینید و از اخطارها و سررسیدها باخبر می‌شوید.
    }
chat-use-menu = از منوی پایین انتخاب کنید، یا /help را بزنید.
chat-how-to-link =
    برای اتصال حساب، یکی از این دو کار را انجام دهید:
    • اگر شمارهٔ تلگرامتان همان شمارهٔ ثبت‌شده در کارگزاری است، دکمهٔ «{ chat-button-share }» را بزنید.
    • یا کد دعوتی را که از کارگزاری گرفته‌اید بفرستید.
chat-help-line = { $command } – { $purpose }
chat-your-id = شناسهٔ کاربری شما در تلگرام: { $id }
chat-statuses =
    🟢 عادی: موجودی برای وجه تضمین لازم کافی است.
    🟠 در خطر: موجودی از وجه تضمین لازم کمتر است و فقط می‌توانید موقعیت‌ها را کاهش دهید.
    🔴 اخطار وجه تضمین: موجودی از حداقل کمتر شده است. تا پایان مهلت آن را به وجه تضمین لازم برسانید، وگرنه کارگزاری موظف است موقعیت‌ها را ببندد.
chat-broker = { $broker ->
        [none] کارگزاری شما
       *[named] { $broker }
    }
chat-broker-phone = تلفن کارگزاری: { $phone }
chat-deposit-how =
    روش واریز:
    { $how }

    همهٔ مبلغ‌های این ربات به ریال است. واریز پس از ثبت در کارگزاری به حساب می‌آید.
chat-deposit-ask = لطفاً روش واریز را از کارگزاری بپرسید.
chat-which-language =
    زبان را انتخاب کنید
    Choose a language
chat-language-name = فارسی
chat-language-set =
    زبان این گفت‌وگو فارسی شد.

    { $next }
chat-cancelled = بسیار خوب. هر وقت خواستید از منو انتخاب کنید.

## What was not expected

chat-not-linked = این گفت‌وگو به حسابی متصل نیست و فعلاً چیزی برای نمایش ندارد.
chat-unknown-command = این دستور در این گفت‌وگو در دسترس نیست.
chat-unexpected = متوجه پیام شما نشدم. این یک ربات است و کسی این گفت‌وگو را نمی‌خواند.
chat-unexpected-file = ربات عکس و فایل نمی‌پذیرد و کسی این گفت‌وگو را نمی‌خواند. اگر رسید واریز است، لطفاً آن را به کارگزاری بدهید؛ واریز پس از ثبت در کارگزاری به حساب می‌آید.
chat-typed-phone = با نوشتن شماره نمی‌توان حساب را متصل کرد. لطفاً دکمهٔ «{ chat-button-share }» را بزنید تا تلگرام تأیید کند که شماره متعلق به شماست.
chat-edited = ویرایش پیام‌ها خوانده نمی‌شود. لطفاً پیام تازه‌ای بفرستید.
chat-answer-in-text = پاسخ این پرسش باید نوشتاری باشد.

## Links

chat-account = { $name } ({ $client })
chat-which-account =
    کدام حساب؟
    { $accounts }
chat-linked =
    ✅ اتصال برقرار شد:
    { $accounts }

    اخطارهای وجه تضمین و یادآوری‌های سررسید به همین گفت‌وگو می‌آید. لطفاً اعلان‌های آن را خاموش نکنید.
chat-not-your-contact = این شمارهٔ خودتان نیست. لطفاً دکمهٔ «{ chat-button-share }» را بزنید یا کد دعوت بفرستید.
chat-too-many-codes = چند بار کد نادرست فرستاده شد. لطفاً { $minutes } دقیقهٔ دیگر دوباره امتحان کنید.
chat-no-sms = پیامک راه‌اندازی نشده است و دعوت‌ها از این راه فرستاده نمی‌شود. MARGINBOT_SMS_KEY را تنظیم کنید، یا کد دعوت هر مشتری را خودتان به او بدهید.
chat-unlink-sure =
    اتصال حساب { $account } به این گفت‌وگو قطع شود؟

    پیام‌های این حساب، از جمله اخطار وجه تضمین، دیگر به اینجا نمی‌آید. تعهدها و مهلت‌های شما همچنان برقرار است.
chat-unlinked =
    اتصال حساب { $account } قطع شد.

    { $next }
chat-acknowledged = ✅ ثبت شد که پیام شمارهٔ { $notice } را دیده‌اید. این فقط تأیید دریافت است؛ اگر در آن پیام واریز یا ثبت درخواستی خواسته شده، همچنان باید تا پایان مهلت انجام شود.

## Settings

chat-settings =
    تنظیمات این گفت‌وگو

    صورت‌حساب روزانه: { $daily ->
        [yes] روشن
       *[no] خاموش
    }
    پیام‌های اختیاری (هشدار زودهنگام و بازگشت به وضعیت عادی): { $muted ->
        [yes] خاموش
       *[no] روشن
    }

    اخطار وجه تضمین، بستن اجباری و یادآوری سررسید را نمی‌توان خاموش کرد. پیام‌های غیرفوری از ساعت { $quiet_from } تا { $quiet_until } فرستاده نمی‌شود.

    حساب‌های متصل:
    { $accounts }
chat-saved = ذخیره شد
chat-close-last =
    موقعیت‌هایی که آخر از همه بسته شود
    { $account }

    اگر کسری اخطار به‌موقع جبران نشود، نمادهای دارای 📌 فقط وقتی بسته می‌شود که بستن بقیه کافی نباشد. سفارش‌های صادرشده تغییر نمی‌کند. برای گذاشتن یا برداشتن نشان، روی نماد بزنید.

    { $count_is ->
        [0] هیچ نمادی نشان ندارد.
       *[other] نمادهای نشان‌دار:
            { $kept }
    }

## What if

chat-what-if =
    اثر چه چیزی را بر حساب { $account } می‌خواهید ببینید؟

    این فقط برآورد است؛ سفارشی ثبت و وجهی جابه‌جا نمی‌شود.
chat-which-underlying = قیمت کدام دارایی پایه تغییر کند؟
chat-which-move = { $underlying ->
        [none] همهٔ قیمت‌ها
       *[named] قیمت { $underlying }
    } چقدر تغییر کند؟
chat-ask-percent = درصد تغییر را بنویسید، مثلاً ۷ برای افزایش. برای کاهش، علامت منفی بگذارید.
chat-ask-amount = مبلغ را به ریال بنویسید، مثلاً ۵۰,۰۰۰,۰۰۰. برای برداشت، علامت منفی بگذارید.
chat-bad-amount = مبلغ با اطمینان خوانده نشد. آن را مثلاً «۵۰,۰۰۰,۰۰۰» یا «۵ میلیون تومان» بنویسید. اگر «تومان» ننویسید، ریال حساب می‌شود.
chat-which-symbol = معامله در کدام نماد؟
chat-ask-symbol = نماد قرارداد را بنویسید.
chat-which-side = خرید یا فروش { $symbol }؟
chat-ask-order =
    { $is_buy ->
        [yes] خرید
       *[no] فروش
    } چند قرارداد { $symbol }؟

    تعداد را بنویسید، مثلاً ۲. قیمت، همان قیمت پایانی یعنی { $price } ریال فرض می‌شود. برای قیمت دیگر، پس از تعداد یک فاصله بگذارید و قیمت را به ریال بنویسید.
chat-bad-order = تعداد خوانده نشد. یک عدد صحیح بنویسید، و اگر خواستید پس از یک فاصله، قیمت را به ریال.
chat-button-doubts = ابهام‌ها
