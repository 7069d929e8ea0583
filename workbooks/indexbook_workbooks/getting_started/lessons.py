"""The five examples. Every number in them is invented."""

import datetime as dt

from indexbook_workbooks.getting_started.lesson import Given, Lesson, Plain, Returned, Setting
from indexbook_workbooks.model.units import DATE, NUMBER, POINTS, PUBLISHED, RATIO, RETURN, TEXT, WEIGHT, Unit

_WHOLE, _MILLIONS, _SCORE = Unit("", "0"), Unit("", "#,##0"), Unit("", "0.000")
_DAYS = [dt.date(2024, 3, day) for day in (4, 5, 6, 7, 8, 11, 12, 13, 14, 15, 18, 19)]

ROLLED_FUTURES = Lesson(
    "Rolled futures",
    "What level do I get by holding a future and rolling it before it expires?",
    "The position moves from the March contract to the June one in equal daily steps. Each day earns the two "
    "contracts' returns, by weight. The function knows the calendar and the expiry from the chain's name.",
    "Set the offset to -4 and Roll days to 1, and the whole position moves in one day.",
    [
        Setting("chain", "Chain", TEXT, "ES"),
        Setting("roll_offset", "Roll offset", _WHOLE, -6),
        Setting("roll_days", "Roll days", _WHOLE, 5),
        Setting("start", "Start level", PUBLISHED, 100),
    ],
    [
        Given("date", DATE, _DAYS[:9]),
        Given("march", PUBLISHED, [5000, 4962.5, 4987.25, 5031, 5006.75, 4998.5, 5052.25, 5047, 5029.5], "ESH4"),
        Given("june", PUBLISHED, [5061, 5022.75, 5048.5, 5093.25, 5068, 5060.5, 5115.75, 5109.25, 5092], "ESM4"),
    ],
    "IX_ROLLED_FUTURES({date.head}:{june.foot},{chain},{roll_offset},{roll_days},{start})",
    [
        Returned("day", DATE),
        Returned("active", TEXT._replace(width=15)),
        Returned("next", TEXT),
        Returned("active_weight", WEIGHT._replace(width=14)),
        Returned("answer", POINTS),
        Returned("note", TEXT._replace(width=7)),
    ],
    [
        Setting("expiry", "March expires", DATE, dt.date(2024, 3, 15)),
        Plain("roll_end", "Roll ends", DATE, "WORKDAY({expiry},{roll_offset}-1+{roll_days})"),
    ],
    [
        Plain("weight", "March weight", WEIGHT, "MAX(0,MIN(1,(NETWORKDAYS({date},{roll_end})-1)/{roll_days}))"),
        Plain(
            "gain",
            "Return",
            RETURN,
            "IF(ISNUMBER({date.above}),{weight}*{march}/{march.above}+(1-{weight})*{june}/{june.above}-1,0)",
        ),
        Plain("level", "Level", POINTS, "IF(ISNUMBER({date.above}),{level.above}*(1+{gain}),{start})"),
    ],
)

VOLATILITY_CONTROL = Lesson(
    "Volatility control",
    "How much of an index should I hold each day to aim at a volatility, and what level results?",
    "The weight is the target over the recent volatility, up to a maximum. The weight set at one close earns the "
    "next day's return. The window is only five days here so that the example is short; 20 or 60 is usual.",
    "Raise the target to 20%, and the weight stays at its maximum until the fall of 13 March.",
    [
        Setting("target", "Target volatility", WEIGHT, 0.1),
        Setting("most", "Maximum weight", WEIGHT, 1.5),
        Setting("window", "Window, in days", _WHOLE, 5),
    ],
    [
        Given("date", DATE, _DAYS),
        Given("close", PUBLISHED, [250, 251.1, 250.2, 251.9, 252.6, 251.3, 252.8, 245.9, 248.4, 244.7, 247.9, 249.2]),
    ],
    "IX_VOL_CONTROL_INDEX({date.headed},{close.headed},{target},{most},{window})",
    [
        Returned("day", DATE),
        Returned("own_volatility", WEIGHT),
        Returned("own_weight", WEIGHT),
        Returned("answer", POINTS),
    ],
    [Setting("year", "Days in a year", _WHOLE, 252), Setting("start", "Start level", PUBLISHED, 100)],
    [
        Plain("count", "Returns so far", _WHOLE, "IF(ISNUMBER({count.above}),{count.above}+1,0)"),
        Plain("square", "Squared log return", RATIO, "IF({count}=0,0,LN({close}/{close.above})^2)"),
        Plain(
            "volatility",
            "Volatility",
            WEIGHT,
            'IF({count}<{window},"",SQRT({year}/{window}*'
            'SUMIFS({square.all},{count.all},">"&({count}-{window}),{count.all},"<="&{count})))',
        ),
        Plain(
            "weight",
            "Weight",
            WEIGHT,
            'IF({count}<{window},"",IF({volatility}*{most}>{target},{target}/{volatility},{most}))',
        ),
        Plain(
            "level",
            "Level",
            POINTS,
            'IF({count}<{window},"",IF({count}={window},{start},'
            "{level.above}*(1+{weight.above}*({close}/{close.above}-1))))",
        ),
    ],
)

_GOES_EX = '{ex_date.all},">"&{date.above},{ex_date.all},"<="&{date}'

SHARE_HISTORY = Lesson(
    "Dividends and splits",
    "How many shares do I hold after each dividend and split, and what are they worth?",
    "A split multiplies the shares. A dividend, less tax, buys more of the same share at the price before its ex "
    "date, less that cash. When both fall on one date, the split comes first and the dividend is per new share.",
    "Move the split's ex date to 12 March, a day before the price halves, and see the value jump.",
    [Setting("opening", "Shares at the start", _WHOLE, 1000), Setting("tax", "Tax on dividends", WEIGHT, 0.15)],
    [
        Given("date", DATE, _DAYS[:10]),
        Given("close", PUBLISHED._replace(width=11), [80, 80.6, 79.55, 79.9, 81.2, 81, 82.4, 41.35, 41.1, 40.85]),
    ],
    "IX_SHARE_HISTORY({date.headed},{close.headed},{ex_date.head}:{ratio.foot},{opening},{tax})",
    [
        Returned("day", DATE),
        Returned("action", TEXT),
        Returned("price", PUBLISHED),
        Returned("held", POINTS),
        Returned("answer", PUBLISHED),
    ],
    [],
    [
        Plain(
            "split",
            "Split ratio",
            NUMBER,
            f"IF(SUMIFS({{ratio.all}},{_GOES_EX})=0,1,SUMIFS({{ratio.all}},{_GOES_EX}))",
        ),
        Plain("cash", "Dividend after tax", POINTS, f"SUMIFS({{amount.all}},{_GOES_EX})*(1-{{tax}})"),
        Plain("before", "Price before", PUBLISHED, 'IF(ISNUMBER({close.above}),{close.above}/{split},"")'),
        Plain(
            "shares", "Shares", POINTS, 'IF({before}="",{opening},{shares.above}*{split}*{before}/({before}-{cash}))'
        ),
        Plain("value", "Value", PUBLISHED, "{shares}*{close}"),
    ],
    [
        Given("ex_date", DATE, [_DAYS[2], _DAYS[7], _DAYS[9], None]),
        Given("type", TEXT, ["dividend", "split", "dividend", None]),
        Given("amount", PUBLISHED, [1.2, None, 0.3, None]),
        Given("ratio", NUMBER, [None, 2, None, None]),
    ],
)

Z_SCORES = Lesson(
    "Z-scores",
    "How do I score companies on a ratio, without letting one outlier decide the scores?",
    "Winsorizing pulls the highest and the lowest values in to a percentile. A z-score is then the distance from "
    "the mean, in sample standard deviations, up to a limit. One formula does both, the one inside the other.",
    "Set the tail to 0%, and company H's outlier pushes all the other scores together.",
    [Setting("tail", "Tail at each end", WEIGHT, 0.15), Setting("limit", "Largest score", NUMBER, 3)],
    [
        Given("company", TEXT._replace(width=10), list("ABCDEFGH"), "Company"),
        Given("ratio", PUBLISHED, [1.2, 2.8, 0.6, 1.9, 3.4, 1.5, 2.2, 41], "Price to book"),
    ],
    "IX_ZSCORE(IX_WINSORIZE({ratio.all},,{tail}),,{limit})",
    [Returned("answer", _SCORE._replace(width=48), "Z-score")],
    [
        Plain("lowest", "Lower percentile", _SCORE, "PERCENTILE({ratio.all},{tail})"),
        Plain("highest", "Upper percentile", _SCORE, "PERCENTILE({ratio.all},1-{tail})"),
    ],
    [
        Plain("kept", "Winsorized", _SCORE, "MAX({lowest},MIN({highest},{ratio}))"),
        Plain("distance", "Less the mean", _SCORE, "{kept}-AVERAGE({kept.all})"),
        Plain("score", "Z-score", _SCORE, "MAX(-{limit},MIN({limit},{distance}/STDEV({kept.all})))"),
    ],
)


def _added_after(weights: str) -> str:
    """What is missing from 100%, shared equally among the countries that are at neither bound."""
    free = f"SUMPRODUCT(({{{weights}.all}}>{{low.all}})*({{{weights}.all}}<{{high.all}}))"
    return f"(1-SUM({{{weights}.all}}))/MAX(1,{free})"


COUNTRY_WEIGHTS = Lesson(
    "Country weights",
    "How do I weight countries by both market and economy, within bounds?",
    "Each country's weight blends its shares of market cap and of GDP, and stays between a floor and a cap. What "
    "the bounds cut off goes equally to the others. Plain formulas need a round for each country that this pushes "
    "to a bound; there are three rounds here.",
    "Lower the cap to 1.4, and Japan and Germany reach it too.",
    [
        Setting("gdp_share", "GDP's part", WEIGHT, 0.5),
        Setting("floor", "Floor, times market", NUMBER, 0.5),
        Setting("cap", "Cap, times market", NUMBER, 2),
    ],
    [
        Given("country", TEXT, ["United States", "Japan", "Germany", "Brazil", "Indonesia"], "Country"),
        Given("market_cap", _MILLIONS, [7200, 1400, 900, 300, 200], "Market cap"),
        Given("gdp", _MILLIONS, [3900, 2300, 1300, 1300, 1200], "GDP"),
    ],
    "IX_COUNTRY_WEIGHTS({market_cap.all},{gdp.all},{gdp_share},{floor},{cap})",
    [Returned("answer", WEIGHT._replace(width=48), "Weight")],
    [
        Plain("second_amount", "Added in round 2", RETURN, _added_after("first")),
        Plain("third_amount", "Added in round 3", RETURN, "{second_amount}+" + _added_after("second")),
    ],
    [
        Plain("market", "Market weight", WEIGHT, "{market_cap}/SUM({market_cap.all})"),
        Plain("blend", "Blend", WEIGHT, "(1-{gdp_share})*{market}+{gdp_share}*{gdp}/SUM({gdp.all})"),
        Plain("low", "Floor", WEIGHT, "{floor}*{market}"),
        Plain("high", "Cap", WEIGHT, "{cap}*{market}"),
        Plain("first", "Round 1", WEIGHT, "MAX({low},MIN({high},{blend}))"),
        Plain("second", "Round 2", WEIGHT, "MAX({low},MIN({high},{blend}+{second_amount}))"),
        Plain("third", "Round 3: weight", WEIGHT, "MAX({low},MIN({high},{blend}+{third_amount}))"),
    ],
)

LESSONS = (ROLLED_FUTURES, VOLATILITY_CONTROL, SHARE_HISTORY, Z_SCORES, COUNTRY_WEIGHTS)
