## Sheets of the list for the clearing house

clearing-three-methods = اعمال اختیار معامله
clearing-cash-stage = مرحلهٔ نقدی اختیار معامله
clearing-physical-stage = مرحلهٔ فیزیکی اختیار معامله
clearing-futures = تسویهٔ نهایی قراردادهای آتی

## Their columns

clearing-symbol = نماد
clearing-name = نام
clearing-exchange-code = کد بورسی
clearing-client = کد مشتری
clearing-short = موقعیت باز فروش
clearing-long = موقعیت باز خرید
clearing-method = نوع اعمال
clearing-physical = مقدار اعمال فیزیکی
clearing-cash = مقدار تسویهٔ نقدی
clearing-maximum = اعمال حداکثری
clearing-fraction = تسویهٔ کسری از اندازهٔ قرارداد
clearing-out-of-the-money = اعمال در زیان و بی‌تفاوت

clearing-method-name = { $method ->
        [cash] صرفاً نقدی
        [cash-then-physical] اول نقدی بعد فیزیکی
       *[physical] صرفاً فیزیکی
    }

## For the desk

clearing-unsent =
    فهرست اتاق پایاپای برای { $day }، با { $rows } ردیف
    آن را تا { $cutoff } بفرستید و سپس ارسالش را ثبت کنید.{ $silent_is ->
        [0] {""}
       *[other] {"\u000A"}⚠️ موقعیت‌های در سود و بی‌درخواست: { $silent }
    }{ $is_closed ->
        [yes] {""}
       *[no] {"\u000A"}آن روز هنوز بسته نشده و معاملات و قیمت‌هایش ممکن است فهرست را تغییر دهد.
    }
clearing-sent = فهرست { $day }، همان که به اتاق پایاپای فرستاده شد، با { $rows } ردیف
clearing-too-early = ارسال فهرست { $day } را فقط از همان روز می‌توان ثبت کرد. تا آن روز مشتریان فرصت انتخاب دارند.
clearing-both-totals = جمع بازار را هم برای خریداران و هم برای فروشندگان بنویسید.
clearing-bad-totals = جمع هر طرف سه یا چهار عدد صحیح است که با ویرگول جدا می‌شوند: نقدی، اول نقدی بعد فیزیکی، فیزیکی و بی‌پاسخ. جداکنندهٔ هزارگان ننویسید.
clearing-totals-too-small = جمع موقعیت‌های { $is_long ->
        [yes] خرید
       *[no] فروش
    } بازار { $total } قرارداد است، اما مشتریان خود ما { $ours } قرارداد دارند. جمع بازار باید شامل آن‌ها باشد.
