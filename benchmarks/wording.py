"""The fictional payees and purposes of the history."""

PURPOSES = (
    "债券认购款",
    "逆回购首期款",
    "协议存款",
    "新股申购款",
    "期货保证金",
    "赎回款",
    "交易佣金",
)
_TREES = ["云杉", "白桦", "青松", "翠柏", "银杏", "红枫", "紫檀", "金桂", "碧梧", "丹楠"]
_TRADES = ["证券", "银行", "期货", "信托", "资管"]


def payee_name(number: int) -> str:
    firm = _TREES[number % len(_TREES)] + _TRADES[number // len(_TREES) % len(_TRADES)]
    return f"示例{firm}有限公司第{number}营业部"


def payee_account(number: int) -> str:
    return f"0200004509{number:09d}"
