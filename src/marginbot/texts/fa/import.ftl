## What a file added

import-batch = فایل { $file } ({ $kind }): بارگذاری شمارهٔ { $number }، { $added } ردیف تازه{ $known_is ->
        [0] { "" }
       *[other] ، { $known } ردیف تکراری یا ادغام‌شده
    }.
import-nothing-new = فایل { $file } ({ $kind }): چیز تازه‌ای نداشت.

import-kind-clients = مشتریان
import-kind-contracts = قراردادها
import-kind-adjustments = تعدیل‌ها
import-kind-prices = قیمت‌ها
import-kind-balances = موجودی‌ها
import-kind-positions = موقعیت‌های باز
import-kind-trades = معاملات
import-kind-cash = واریز و برداشت
import-kind-holdings = دارایی سهام
import-kind-covers = پوشش‌ها
import-kind-results = نتایج سررسید
import-kind-deposit = واریز دستی
import-kind-correction = پذیرش مغایرت

## Warnings. Each names the first few of its `$count` cases.

import-before-open = ⚠️ این فایل پیش از گشایش بازار در { $day } گرفته شده است و قیمت‌هایش به کار نرفت. پس از پایان جلسه دوباره آن را دریافت کنید. اگر درست است، این هشدار را نادیده بگیرید (--force).
import-closed-days = ⚠️ این { $count } روز در تقویم تعطیل است: { $names }. تاریخ‌ها را بررسی کنید. اگر بازار باز بوده است، آن روز را در تقویم باز کنید.
import-unread = ⚠️ این { $count } ردیف خوانده نشد و کنار گذاشته شد: { $names }
import-unknown-isin = ⚠️ برای این { $count } شناسه قراردادی پیدا نشد و ضریب‌هایشان به کار نرفت: { $names }. نخست دیده‌بان اختیار معاملهٔ بورس را بارگذاری کنید.
import-off-grid = ⚠️ قیمت اعمال این { $count } قرارداد با فاصله‌های مصوب بورس نمی‌خواند: { $names }. اگر تعدیل نشده‌اند، شاید اشتباه تایپی باشد.
import-other-contract = ⚠️ نوع، دارایی پایه یا سررسید این { $count } نماد در فایل با دفتر فرق دارد و مشخصات دفتر حفظ شد: { $names }. اگر دفتر نادرست است، فایل اصلاح‌شدهٔ قراردادها را بارگذاری کنید.
import-adjusted = ⚠️ بورس قیمت اعمال یا اندازهٔ این { $count } قرارداد را تغییر داده است و تعدیل آن ثبت شد: { $names }
import-corrected = ⚠️ مشخصات این { $count } قرارداد از ابتدا جایگزین شد: { $names }
import-named-strike = ⚠️ قیمت اعمال در نام این { $count } قرارداد با دفتر فرق دارد: { $names }. فایل اندازهٔ قرارداد را ندارد، پس چیزی تغییر نکرد. فایل تعدیل‌ها یا دیده‌بان اختیار معاملهٔ بورس را بارگذاری کنید.
import-typed-already = ⚠️ مبلغ این { $count } مشتری قبلاً دستی ثبت شده بود و فقط یک بار حساب می‌شود: { $names }
import-look-alike = ⚠️ این { $count } ردیف تازه حساب شد، اما جز در ساعت یا شناسه مانند ردیف‌های قبلی است: { $names }. اگر تکراری است، این بارگذاری را ابطال کنید.
import-in-opening = ⚠️ این { $count } ردیف در ارقام افتتاحیهٔ { $day } آمده است و دوباره حساب نمی‌شود: { $names }
