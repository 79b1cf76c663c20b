## Signing in

login-title = ورود به میز ریسک
login-name = نام کاربری
login-password = گذرواژه
login-sign-in = ورود
login-other-language = English
login-none-yet = هنوز کاربری تعریف نشده است. نخستین کاربر را در ترمینال سرور بسازید:
login-wrong = نام کاربری یا گذرواژه نادرست است.
login-too-many-guesses = گذرواژه بیش از حد مجاز نادرست وارد شده است. { $seconds } ثانیه دیگر دوباره تلاش کنید.

## Requests that are refused

login-refused-title = درخواست انجام نشد
login-to-board = رفتن به میز ریسک
login-needs-session = وارد نشده‌اید یا نشست شما پایان یافته است. وارد شوید و دوباره تلاش کنید.
login-needs-token = توکن معتبر را در سرآیند «Authorization: Bearer TOKEN» بفرستید.
login-read-only = این کاربر یا توکن فقط اجازهٔ خواندن دارد.
login-forged = این درخواست از صفحهٔ جاری میز ریسک نیامده است. صفحه را تازه کنید و دوباره تلاش کنید.
login-foreign-host = سرویس به این نام میزبان پاسخ نمی‌دهد. اگر این نام از آنِ شماست، آن را به MARGINBOT_WEB_HOSTS بیفزایید.
login-too-fast = شمار درخواست‌ها بیش از حد مجاز است. { $seconds } ثانیه دیگر دوباره تلاش کنید.
login-too-large = حجم درخواست از سقف { $bytes } بایت بیشتر است.
login-no-such-address = در این نشانی چیزی نیست.
login-no-such-method = این نشانی چنین درخواستی را نمی‌پذیرد.
login-unreadable = محتوای درخواست خوانده نمی‌شود.
login-bad-field = مقدار «{ $name }» وارد نشده یا نادرست است.
login-unavailable = سرویس اکنون نمی‌تواند این کار را انجام دهد و علت در لاگ آن آمده است. کمی بعد دوباره تلاش کنید.
login-fault = سرویس دچار خطا شد و جای خطا در لاگ آن آمده است.

## Users and tokens

login-bad-name = نام با حرف یا رقم آغاز می‌شود و حداکثر { $longest } نویسه از حرف، رقم، فاصله، نقطه، خط تیره، زیرخط و @ دارد.
login-bad-password = گذرواژه باید از { $shortest } تا { $longest } نویسه داشته باشد و فقط فاصله نباشد.
login-exists = کاربری با نام { $name } از پیش وجود دارد.
login-unknown = کاربری با نام { $name } وجود ندارد.
login-token-exists = توکنی با نام { $name } از پیش وجود دارد. نخست آن را باطل کنید یا نام دیگری بگذارید.
login-token-unknown = توکن معتبری با نام { $name } وجود ندارد.
login-ask-password = گذرواژه:
login-ask-again = تکرار گذرواژه:
login-passwords-differ = دو گذرواژه یکسان نیست.
login-no-password = گذرواژه‌ای داده نشد. آن را هنگام پرسش بنویسید، یا در سطر نخست ورودی استاندارد بدهید.
login-password-not-text = گذرواژه متن UTF-8 نیست.
login-added = { $name } اکنون می‌تواند وارد میز ریسک شود.
login-password-changed = گذرواژهٔ { $name } تغییر کرد و باید دوباره وارد شود.
login-removed = { $name } دیگر به میز ریسک دسترسی ندارد.
login-token-revoked = توکن { $name } باطل شد.
login-column-read-only = فقط خواندنی
login-column-created = زمان ساخت
login-column-revoked = زمان ابطال

## Settings

login-bad-hosts = «{ $value }» فهرست نام‌های میزبان نیست. آن‌ها را بدون پروتکل و درگاه بنویسید، مانند desk.example.ir.
login-bad-proxies = «{ $value }» فهرست نشانی‌ها یا شبکه‌های IP نیست، مانند ‎10.0.0.0/24.
