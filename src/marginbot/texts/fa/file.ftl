## The file as a whole

file-missing = فایل { $file } پیدا نشد.
file-not-a-file = { $file } فایل نیست.
file-unreadable = فایل { $file } باز نمی‌شود: { $cause }
file-empty = فایل { $file } خالی است. اگر آن روز ردیفی نداشته است، نوع و تاریخ را با ‎--kind و ‎--date مشخص کنید.
file-damaged = فایل { $file } خراب یا ناقص است. لطفاً دوباره آن را ذخیره یا دریافت کنید.
file-locked = فایل { $file } رمز دارد. لطفاً نسخه‌ای بدون رمز ذخیره کنید.
file-unknown-format = فایل { $file } نه CSV است، نه اکسل و نه از قالب‌های بورس.
file-unknown-json = فایل { $file } با هیچ‌یک از خروجی‌های JSON شناخته‌شدهٔ بورس نمی‌خواند.
file-page-without-table = فایل { $file } صفحهٔ وبی بدون جدول است؛ شاید صفحهٔ خطا یا مسدودی باشد. لطفاً دوباره آن را دریافت کنید.
file-bad-encoding = فایل { $file } ناقص است یا کدگذاری یکدستی ندارد. لطفاً آن را با UTF-8 ذخیره کنید.
file-bad-quotes = فایل { $file }، سطر { $row }: علامت نقل‌قول نابجاست یا بسته نشده است.
file-needs-day = در فایل { $file } تاریخی نیامده است. تاریخ را با ‎--date یا در نام فایل، مانند ‎1402-10-06، مشخص کنید.
file-other-day = فایل { $file } مربوط به { $own } است، نه { $given }.
file-more-faults = فایل { $file } { $count } ایراد دیگر هم دارد.
file-many-more-faults = فایل { $file } دست‌کم { $count } ایراد دیگر دارد. ادامهٔ آن بررسی نشد.

## Limits

file-too-large = حجم { $file } از سقف { $megabytes } مگابایت برای این قالب بیشتر است.
file-unpacks-too-large = حجم بازشدهٔ فایل { $file } از { $megabytes } مگابایت بیشتر است. لطفاً آن را به‌صورت CSV ذخیره کنید.
file-too-many-rows = فایل { $file } بیش از { $limit } ردیف دارد. لطفاً آن را چند بخش کنید.
file-too-many-columns = فایل { $file } بیش از { $limit } ستون دارد.
file-too-many-cells = فایل { $file } بیش از { $limit } خانه را در بر می‌گیرد یا خراب است. خانه‌های دور از جدول را پاک کنید یا آن را به‌صورت CSV ذخیره کنید.
file-line-too-long = فایل { $file } سطری بلندتر از { $kilobytes } کیلوبایت دارد و جدول نیست.

## Headings

file-no-headings = در فایل { $file } ردیفی با سرستون‌های آشنا، مانند تاریخ، کد مشتری و نماد، پیدا نشد. سرستون‌های دیگر را در headings.toml معرفی کنید.
file-unknown-kind = فایل { $file } ستون‌های لازمِ هیچ‌یک از نوع‌های نزدیک ({ $kinds }) را ندارد. نوع را با ‎--kind مشخص کنید یا سرستون‌ها را در headings.toml معرفی کنید.
file-unclear-kind = فایل { $file } می‌تواند هر یک از این‌ها باشد: { $kinds }. نوع آن را با ‎--kind مشخص کنید.
file-missing-column = فایل { $file } از نوع { $kind } خوانده شد، اما ستون { $column } را ندارد. آن را بیفزایید، سرستونش را در headings.toml معرفی کنید یا نوع دیگری با ‎--kind بدهید.
file-unknown-heading = این سرستون ناآشناست، اما خانه‌هایش به ستون { $column } می‌ماند. آن را در headings.toml برابر "{ $column }" بگذارید، یا برابر "" تا نادیده گرفته شود.
file-column-twice = این ستون و «{ $other }» هر دو می‌توانند { $column } باشند. یکی را حذف کنید یا ستون درست را در headings.toml معرفی کنید.
file-title-in-tomans = در فایل { $file } آمده است «{ $title }»، ولی مبلغ‌ها باید به ریال باشد. آن را به ریال خروجی بگیرید یا واحد همهٔ مبلغ‌ها را با `marginbot map` معرفی کنید.

## Rows and cells

file-row-too-short = ردیف پیش از این ستون تمام شده است. شاید فایل ناقص باشد.
file-row-too-long = خانه‌های این ردیف از سرستون‌ها بیشتر است. مقداری را که جداکننده دارد در علامت نقل‌قول بگذارید.
file-empty-cell = این خانه خالی است.
file-too-long = «{ $value }» از { $limit } نویسه بلندتر است.
file-not-a-code = «{ $value }» کد یا نماد نیست.
file-lost-letters = برخی حرف‌های «{ $value }» در کدگذاری از دست رفته است. فایل را با UTF-8 یا در قالب اکسل ذخیره کنید.
file-lost-digits = «{ $value }» در صفحه‌گسترده گرد شده و رقم‌هایی از آن از دست رفته است. این ستون را به‌صورت متن خروجی بگیرید.
file-bad-number = «{ $value }» عدد صحیح نیست.
file-bad-decimal = «{ $value }» عددی مانند 0.2 نیست.
file-unclear-fraction = «{ $value }» مبهم است: نشانهٔ میان رقم‌ها می‌تواند ممیز یا جداکنندهٔ هزارگان باشد. عدد صحیح را بدون آن بنویسید و کسری مانند 0.125 را در ردیفی جدا بیاورید.
file-point-or-thousands = «{ $value }» مبهم است: نشانهٔ میان رقم‌ها می‌تواند ممیز یا جداکنندهٔ هزارگان باشد. عدد صحیح را بدون آن بنویسید.
file-unclear-decimal = «{ $value }» مبهم است. آن را با نقطهٔ اعشار، مانند 1.25، بنویسید.
file-unclear-day = «{ $value }» مبهم است: ترتیب روز، ماه و سال روشن نیست. سال را کامل و در آغاز بنویسید، مانند ۱۴۰۲/۱۰/۰۶.
file-unclear-direction = از «{ $value }» روشن نیست که پول واریز شده است یا برداشت. «واریز» یا «برداشت» بنویسید؛ اگر مبلغ‌ها خود علامت دارند، این سرستون را در headings.toml برابر "" بگذارید.
file-number-too-large = «{ $value }» بیش از حد بزرگ است و باید کمتر از { $limit } باشد.
file-negative = «{ $value }» نباید منفی باشد.
file-not-positive = «{ $value }» باید بزرگ‌تر از صفر باشد.
file-tomans = «{ $value }» به ریال نیست. مبلغ‌ها را به ریال خروجی بگیرید یا واحد آن‌ها را با `marginbot map` معرفی کنید.
file-bad-rate = «{ $value }» از صد درصد بیشتر است. نرخ را به‌صورت 0.2 یا ۲۰٪ بنویسید.
file-bad-ratio = «{ $value }» باید بزرگ‌تر از صفر و کمتر از هزار باشد.
file-bad-minimum-ratio = «{ $value }» باید بزرگ‌تر از صفر باشد و حداکثر شش رقم اعشار داشته باشد.
file-bad-side = «{ $value }» نه خرید است و نه فروش.
file-bad-type = «{ $value }» باید آتی، اختیار خرید یا اختیار فروش باشد.
file-bad-client-kind = «{ $value }» نه حقیقی است و نه حقوقی.
file-bad-flag = «{ $value }» باید بله یا خیر باشد.
file-side-against-sign = ردیف خرید یا واریز است، اما عدد آن منفی است. یکی از این دو را اصلاح کنید.
file-debit-or-credit = از بدهکار و بستانکار دقیقاً یکی باید مبلغ داشته باشد.
file-two-times = ساعتِ ستون تاریخ با این ستون نمی‌خواند.
file-option-needs-strike = قرارداد اختیار باید قیمت اعمال داشته باشد.
file-future-has-strike = قرارداد آتی قیمت اعمال ندارد.
file-no-price = این ردیف نه قیمت پایانی مثبت دارد و نه مظنه، توقف یا وجه تضمین لازم.
file-adjustment-groups = یا سود نقدی و نسبت را برای دارایی پایه بدهید، یا قیمت اعمال، اندازهٔ قرارداد و قیمت را برای یک قرارداد.
file-blocked-over-shares = سهام مسدود از کل سهام بیشتر است.

## The exchange's files and site

file-empty-feed = در فایل { $file } قیمت یا قرارداد خوانایی نیست.
file-bad-field-count = این ردیف { $count } بخش دارد که با قالب بورس نمی‌خواند.
file-bad-contract-name = مشخصات قرارداد از نام «{ $value }» به دست نمی‌آید.
file-no-symbol = این ردیف نماد ندارد.
file-symbol-twice = این نماد دو بار و با عددهای متفاوت آمده است.
file-site-address = «{ $site }» نشانی وب معتبری نیست.
file-site-blocked = سایت { $site } به‌جای قیمت‌ها صفحهٔ مسدودی فرستاد. کمی بعد دوباره تلاش کنید یا فایل را با مرورگر بگیرید و بارگذاری کنید.
file-site-status = سایت { $site } با کد خطای { $status } پاسخ داد.
file-site-timeout = سایت { $site } به‌موقع پاسخ نداد.
file-site-unreachable = ارتباط با سایت { $site } برقرار نشد: { $cause }

## Settings files

file-bad-toml = فایل { $file } با قالب TOML و کدگذاری UTF-8 نمی‌خواند: { $cause }
file-setting = فایل { $file }، { $key }: { $problem }
file-setting-unknown = چنین تنظیمی وجود ندارد. تنظیم‌های موجود: { $known }
file-setting-section = این باید یک بخش باشد و نامش در کروشه بیاید.
file-setting-rate = این مقدار باید نرخی میان صفر و یک باشد، مانند 0.2.
file-setting-whole = این مقدار باید عددی صحیح از { $least } تا { $most } باشد.
file-setting-choice = این مقدار باید یکی از این‌ها باشد: { $known }
file-setting-hours = آغاز جلسه باید دست‌کم به اندازهٔ liquidation_minutes پیش از پایان آن باشد.
file-setting-base = مجموعهٔ تازه باید در based_on یکی از این‌ها را نام ببرد: { $known }
file-setting-built-in = مجموعهٔ پیش‌ساخته based_on نمی‌پذیرد.
file-setting-procedure = مجموعهٔ آتی را نمی‌توان به اختیار تبدیل کرد و برعکس. مجموعهٔ دیگری را پایه قرار دهید.
file-setting-column = «{ $value }» از ستون‌های برنامه نیست. نخست سرستون کارگزاری و پس از علامت مساوی نام ستون برنامه را بنویسید.
file-trade-too-large = ارزش این معامله بیش از حد بزرگ است. تعداد و قیمت آن را بررسی کنید.
file-as-of-early = این زمان پیش از روز خود ردیف، { $day }، است
file-sheet-twice = در فایل { $file } برگهٔ «{ $sheet }» تکرار برگهٔ دیگری است. آن را حذف یا پنهان کنید.
file-sheet-continues = برگهٔ «{ $sheet }» عنوان ستون ندارد و ادامهٔ همان جدول خوانده شد.
file-sheets-unread = این برگه‌ها پنهان‌اند یا جدولی ندارند و خوانده نشدند: { $sheets }
file-sheets-with-figures = برگه‌هایی که عدد دارند ولی سرستون شناخته‌شده ندارند خوانده نشدند. سرستون‌هایشان را در headings.toml تعریف کنید یا آن‌ها را پنهان کنید: { $sheets }
file-columns-unused = ستون‌هایی که به کار نرفت: { $headings }
file-rows-passed = ردیف‌های کنارگذاشته ({ $why ->
        [footer] پانویس
        [total] جمع
        [cancelled] لغوشده
        [pending] در انتظار تأیید
        [brought-forward] مانده از قبل
        [settlement] تسویهٔ روزانه، که هنگام بستن روز حساب می‌شود
        [fee] کارمزد، که با خود معامله حساب می‌شود
        [margin] مسدود یا آزاد شدن وجه تضمین
        [expiry] تسویهٔ سررسید، که از فایل نتایج می‌آید
        [share-trade] سهم، نه قرارداد
       *[mapped] طبق headings.toml
    }): { $count }
file-unknown-column = معنای ستون «{ $heading }» روشن نیست و ممکن است معنای ردیف‌ها را عوض کند. مقدارهای آن: { $words }
file-unknown-entries = این سطرهای صورت‌حساب شرح ناشناخته دارند و واریز یا برداشت به حساب آمدند: { $words }
file-rows-pending = ردیف‌های در انتظار تأیید به حساب نیامد و ممکن است پرداخت واقعی باشد: { $count }
file-total-differs = جمع { $total } در ردیف { $row } با ردیف‌های بالای آن نمی‌خواند. شاید ردیفی افتاده باشد.
file-balance-differs = مانده با مبلغ‌ها نمی‌خواند، پس شاید ردیفی افتاده یا نادرست خوانده شده باشد. ردیف‌های { $rows } را ببینید.
file-balance-falls = مانده در این ردیف کم شده است، ولی هیچ مبلغی علامت ندارد. ستونی اضافه کنید که برداشت‌ها را مشخص کند.
file-outside-range = قیمت پایانی بیرون از کمترین و بیشترین قیمت روز است: { $symbols }
file-mixed-units = ستون واحد هم سهم دارد و هم قرارداد.
file-covered-by-position = فایل می‌گوید موقعیت فروش با موقعیت دیگری تضمین شده است، ولی نمی‌گوید کدام. پوشش این مشتریان را در فایل پوشش اعلام کنید: { $clients }
file-bad-phones = { $count } شماره تلفن خوانده نشد و کنار گذاشته شد. ردیف‌های { $rows } را ببینید.
file-bad-status = از «{ $value }» معلوم نیست که ردیف به حساب می‌آید یا نه. آن را در headings.toml به done یا cancelled یا pending نسبت دهید.
file-bad-collateral = «{ $value }» وجه نقد، سهم پایه یا موقعیت نیست. این واژه را در headings.toml معرفی کنید، یا عنوان ستون را به "" نسبت دهید تا نادیده گرفته شود.
file-bad-method = «{ $value }» نه نقدی است و نه فیزیکی.
file-no-method = گزارش نمی‌گوید که تسویه نقدی بوده است یا فیزیکی. ستونی با عنوان «نوع تسویه» اضافه کنید.
file-long-and-short = هر موقعیت یا خرید است یا فروش، و هیچ‌یک از دو عدد علامت ندارد.
file-trade-without-terms = این سطر معامله است، ولی نماد، تعداد، سمت یا قیمت آن معلوم نیست. معاملات را جداگانه بفرستید و شرح آن را در headings.toml به skip نسبت دهید.
file-unsigned-withdrawal = شرح این سطر برداشت است، ولی هیچ مبلغی علامت ندارد. در headings.toml این عنوان را به "direction" نسبت دهید، یا اگر همهٔ ردیف‌ها واریز است به "".
file-setting-when = هر قالب به `when`، یعنی فهرست عنوان ستون‌هایش، نیاز دارد.
file-entries-maybe-cash = این سطرها تسویه، کارمزد یا مانند آن خوانده شدند و به حساب نیامدند، ولی ممکن است واریز یا برداشت باشند: { $words }
file-other-unit = واحد «{ $value }» با واحدی که در headings.toml برای مبلغ‌های این فایل آمده فرق دارد.
file-credited-withdrawal = سطری که شرح آن برداشت است مبلغ مثبت دارد و واریز به حساب آمد. ردیف { $row } را ببینید.
file-several-sheets = فایل { $file } در بیش از یک برگه جدول دارد. هر برگه را جدا ذخیره کنید یا برگه‌های دیگر را پنهان کنید.
file-bad-phone = «{ $value }» شمارهٔ تلفن نیست. مانند ۰۹۱۲۱۲۳۴۵۶۷ بنویسید یا خانه را خالی بگذارید.
