## Sheets of the list for the clearing house

clearing-three-methods = اعمال اختیار معامله
clearing-cash-stage = مرحله نقدی اختیار معامله
clearing-physical-stage = مرحله فیزیکی اختیار معامله
clearing-futures = تسویه نهایی قراردادهای آتی

## Their columns

clearing-symbol = نماد
clearing-name = نام
clearing-exchange-code = کد بورسی
clearing-client = کد مشتری
clearing-short = موقعیت باز فروش
clearing-long = موقعیت باز خرید
clearing-method = نوع اعمال
clearing-physical = مقدار اعمال فیزیکی
clearing-cash = مقدار تسویه نقدی
clearing-maximum = اعمال حداکثری
clearing-fraction = تسویه کسری از قرارداد
clearing-out-of-the-money = اعمال در زیان و بی‌تفاوت

clearing-method-name = { $method ->
        [cash] صرفاً نقدی
        [cash-then-physical] اول نقدی بعد فیزیکی
       *[physical] صرفاً فیزیکی
    }
