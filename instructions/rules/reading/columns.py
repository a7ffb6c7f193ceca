"""The columns of a table of instructions, under the names that operations desks give them."""

import re
from datetime import time

from common.tables import cells, refusals, units
from common.tables.cells import MONEY, Choice
from common.tables.columns import Column
from common.tables.dates import read_date, read_moment, read_time
from common.tables.sheets import Cell, quoted, shown
from common.text import to_half_width
from funds.rules.vocabulary import Kind
from instructions.rules.content import FeeType
from supervision.rules.caps import DepositType


def _names(text: str) -> list[str]:
    return text.split("|")


_KIND_NAMES = {
    Kind.INVESTMENT: "投资划款|投资|投资款|投资交易",
    Kind.INTERBANK: "银行间交易|银行间|银行间划款|银行间结算",
    Kind.DEPOSIT: "银行存款|存款|定期存款|存款投资",
    Kind.IPO: "网下申购缴款|网下申购|新股申购|新股缴款",
    Kind.T0_SETTLEMENT: "T+0 非担保交收|非担保交收|T+0 交收",
    Kind.FUTURES_MARGIN: "期货保证金|期货入金",
    Kind.CLEARING: "登记结算机构交收|清算交收",
    Kind.REDEMPTION: "赎回款|赎回|赎回划款",
    Kind.DIVIDEND: "分红款|分红|现金分红|收益分配",
    Kind.FEE: "费用|费用支付|费用划款",
    Kind.OTHER: "其他划款|其他|其它",
}
KINDS = Choice({kind: [*_names(names), kind.text] for kind, names in _KIND_NAMES.items()})
FEE_TYPES = Choice(
    {
        FeeType.MANAGEMENT.value: ["管理费", "基金管理费", FeeType.MANAGEMENT.text],
        FeeType.CUSTODY.value: ["托管费", "基金托管费", FeeType.CUSTODY.text],
        FeeType.SALES_SERVICE.value: ["销售服务费", FeeType.SALES_SERVICE.text],
    }
)
DEPOSIT_TYPES = Choice(
    {
        DepositType.FIXED_TERM.value: ["定期存款", "定期", DepositType.FIXED_TERM.text],
        DepositType.WITHDRAWABLE.value: [
            "可提前支取存款",
            "可提前支取",
            DepositType.WITHDRAWABLE.text,
        ],
        DepositType.CERTIFICATE.value: ["同业存单", "存单", DepositType.CERTIFICATE.text],
    }
)


def _arrival(cell: Cell) -> time | None:
    if cells.key_of(shown(cell)[:20]) in ("当日", "当天", "当日到账", "sameday"):
        return None
    if (arrival := read_time(cell)).second:
        raise refusals.NOT_A_TIME(value=quoted(cell))
    return arrival


def _month(cell: Cell) -> str:
    """Excel turns a typed 2026-11 into the first of that month."""
    if match := re.fullmatch(r"(20\d\d)[-/.年]?(\d\d?)月?", to_half_width(shown(cell)), re.ASCII):
        if not isinstance(cell, str) and match[2] == "1":  # the number 2026.1 was 2026.10, or not
            raise refusals.AMBIGUOUS_DATE(value=quoted(cell))
        return f"{match[1]}-{match[2]:0>2}"
    return f"{read_moment(cell):%Y-%m}"


def _yuan(cell: Cell) -> str:
    if units.currency_in(text := shown(cell)) != units.YUAN and text not in ("元", "¥", "￥"):
        raise refusals.NOT_YUAN(value=quoted(cell))
    return units.YUAN


def _column(
    name: str, kind: cells.CellType, headings: str, fallbacks: str = "", *, required: bool = False
) -> Column:
    return Column(name, kind, _names(headings), required, _names(fallbacks) if fallbacks else ())


def _payee(suffixes: str) -> str:
    leads = ("收款", "收款人", "收款方", "收款单位", "对方")
    return "|".join(lead + suffix for suffix in _names(suffixes) for lead in leads)


COLUMNS = (
    _column(
        "fund", cells.code, "基金代码|基金编号|基金编码|产品代码|产品编号|fund code",
        "基金|组合代码", required=True,
    ),
    _column(
        "kind", KINDS, "指令类型|指令类别|指令种类|划款类型|instruction type|instruction kind",
        "业务类型|业务类别|付款类型|款项类型|类型|payment type|type", required=True,
    ),
    _column(
        "amount", MONEY,
        "金额|划款金额|付款金额|支付金额|转账金额|汇款金额|指令金额|小写金额|金额小写"
        "|amount in figures|payment amount",
        "交易金额|小写", required=True,
    ),
    _column(
        "payment_date", read_date, "付款日期|划款日期|支付日期|付款日|划款日|pay date",
        "执行日期|value date|execution date|日期|date", required=True,
    ),
    _column(
        "payee_name", cells.text,
        _payee("户名|名称|账户名称|账户名|全称") + "|beneficiary name|creditor name",
        "收款人|收款方|收款单位|户名|payee|beneficiary", required=True,
    ),
    _column(
        "payee_account", cells.code,
        _payee("账号|帐号|账户|银行账号|账户号") + "|payee account number|payee account no"
        "|beneficiary account|creditor account",
        "账号|帐号|银行账号|account number|account no", required=True,
    ),
    _column(
        "payee_bank", cells.text,
        _payee("开户行|开户银行|开户行名称|银行") + "|收款行|收款行名称|payee bank name"
        "|beneficiary bank",
        "开户行|开户银行|开户行名称|bank name|bank", required=True,
    ),
    _column(
        "payee_bank_code", cells.code,
        "大额支付行号|大额支付号|大额行号|支付系统行号|支付行号|联行号|收款行行号|CNAPS|CNAPS code|"
        + _payee("行号|联行号|开户行行号|大额支付行号"),
        "行号|开户行行号|bank code", required=True,
    ),
    _column(
        "purpose", cells.text, "款项事由|划款事由|付款事由|事由",
        "划款用途|付款用途|款项用途|资金用途|用途|摘要|description", required=True,
    ),
    _column(
        "account", cells.code, "付款账号|付款帐号|付款账户|付款人账号|付款方账号|paying account"
    ),
    _column(
        "arrive_by", _arrival,
        "到账时间|最迟到账时间|最晚到账时间|要求到账时间|到账时点|arrival time",
    ),
    _column("remark", cells.text, "附言|汇款附言|划款附言|银行附言", "备注|remarks|memo"),
    _column("priority", cells.whole_number, "优先级|优先顺序|支付顺序"),
    _column(
        "reference", cells.text, "业务参考号|参考号|管理人参考号|your reference", "业务编号|ref"
    ),
    _column(
        "amount_in_words", cells.text,
        "大写金额|金额大写|划款金额大写|付款金额大写|人民币大写|大写|capital words",
    ),
    _column("fee_type", FEE_TYPES, "费用类型|费用类别|费用种类"),
    _column("fee_month", _month, "费用月份|计费月份|费用所属月份"),
    _column("share_class", cells.text, "份额类别|份额类型"),
    _column("trade_number", cells.text, "成交编号|交易编号"),
    _column("counterparty", cells.text, "交易对手或存款银行|交易对手|交易对手名称|存款银行"),
    _column("trade_date", read_date, "成交日期|成交日"),
    _column("deposit_type", DEPOSIT_TYPES, "存款类型|存款种类"),
    _column("maturity_date", read_date, "存款到期日"),
    _column("currency", _yuan, "币种|币别|货币|ccy"),
)  # fmt: skip
