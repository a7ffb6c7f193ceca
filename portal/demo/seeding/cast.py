"""The sample firms, people, funds and payees. All are fictional."""

from dataclasses import dataclass, replace
from decimal import Decimal

from common.bank_details import BankDetails, cnaps_check_digit
from funds.rules.presets import PRESETS, Preset
from funds.rules.terms import Terms
from funds.rules.vocabulary import Role

CUSTODIAN, MANAGER, OTHER_MANAGER = "SLYH", "SLJJ", "YBZG"
FIRMS = {
    CUSTODIAN: "示例银行资产托管部",
    MANAGER: "示例基金管理有限公司",
    OTHER_MANAGER: "样本资产管理有限公司",
}
ACCOUNT_BANK = "示例银行北京分行营业部"
PHONES = {MANAGER: "010-55550100", OTHER_MANAGER: "021-55550100"}

# By username: firm, role and name.
PEOPLE = {
    "admin": (CUSTODIAN, Role.ADMIN, "吴守正"),
    "admin2": (CUSTODIAN, Role.ADMIN, "郑思齐"),
    "operator": (CUSTODIAN, Role.OPERATOR, "赵清和"),
    "reviewer": (CUSTODIAN, Role.OPERATOR, "孙若谷"),
    "auditor": (CUSTODIAN, Role.AUDITOR, "周明鉴"),
    "maker": (MANAGER, Role.STAFF, "李知微"),
    "checker": (MANAGER, Role.STAFF, "王慎行"),
    "approver": (MANAGER, Role.STAFF, "陈致远"),
    "newcomer": (MANAGER, Role.STAFF, "许初晴"),
    "manager_admin": (MANAGER, Role.ADMIN, "何有序"),
    "other_maker": (OTHER_MANAGER, Role.STAFF, "林见山"),
    "other_checker": (OTHER_MANAGER, Role.STAFF, "沈听澜"),
}
# Maker, checker and, where the firm has one, approver.
SIGNERS = {
    MANAGER: ("maker", "checker", "approver"),
    OTHER_MANAGER: ("other_maker", "other_checker"),
}
APPROVER_ABOVE = Decimal("10000000.00")


def _payee(name: str, account: str, bank: str, branch: str) -> BankDetails:
    code = f"999{branch}"  # a bank prefix made up for the samples
    return BankDetails(name, account, bank, code + cnaps_check_digit(code))


BROKER = _payee("示例证券股份有限公司", "0099010000000012345", "示例银行北京金融街支行", "10000001")
UNDERWRITER = _payee("样本证券有限责任公司", "9902000000023456", "样本银行上海浦东支行", "29000002")
REGISTRAR = _payee("示例基金登记清算专户", "9903000000034567", "示例银行北京分行营业部", "10000003")
FUTURES = _payee("示例期货有限公司", "9904000000045678", "样本银行上海期货支行", "29000004")
CLEARING = _payee(
    "示例基金申赎资金清算户", "9903000000039876", "示例银行北京分行营业部", "10000003"
)
ACCOUNTANTS = _payee("示例会计师事务所", "9906000000067890", "样本银行北京朝阳支行", "10000006")


@dataclass(frozen=True)
class SampleFund:
    code: str
    name: str
    preset: Preset
    cash: str
    payees: tuple[BankDetails, ...] = (BROKER,)
    manager: str = MANAGER
    terms: Terms | None = None  # the preset's, unless given

    @property
    def account(self) -> str:
        return f"9900880000{self.code}"


STANDARD = SampleFund(
    "990001", "示例稳健增长混合型证券投资基金", Preset.STANDARD, "186420000.00", (BROKER, REGISTRAR)
)
# These are published in demo.json for other programs to use, so no story leaves anything open
# on them, and the past week spends only a small part of their cash.
LISTED = (
    STANDARD,
    SampleFund("990002", "示例价值精选混合型证券投资基金", Preset.MINSHENG, "142750000.00"),
    SampleFund("990003", "示例科技创新股票型证券投资基金", Preset.BOC, "128300000.00"),
    SampleFund("990004", "示例纯债债券型证券投资基金", Preset.CITIC, "215680000.00"),
    SampleFund("990005", "示例消费升级混合型证券投资基金", Preset.CMB, "119540000.00"),
    SampleFund("990006", "示例现金增利货币市场基金", Preset.ABC, "364900000.00"),
)
GROWTH = SampleFund(
    "990011",
    "示例远见成长混合型证券投资基金",
    Preset.STANDARD,
    "196350000.00",
    (UNDERWRITER, REGISTRAR, FUTURES),
    terms=replace(
        PRESETS[Preset.STANDARD],
        management_rate=Decimal("1.20"),
        custody_rate=Decimal("0.20"),
        sales_service_rates={"C": Decimal("0.40")},
    ),
)
SMALL = SampleFund(
    "990012", "示例小盘量化股票型证券投资基金", Preset.STANDARD, "3260000.00", (REGISTRAR,)
)
# Published too. It pays by payment file, and only the simulated bank moves its cash.
BY_FILE = SampleFund("990013", "示例直联支付债券型证券投资基金", Preset.STANDARD, "500000000.00")
OTHER = SampleFund(
    "990021",
    "样本均衡配置混合型证券投资基金",
    Preset.STANDARD,
    "72800000.00",
    (UNDERWRITER,),
    OTHER_MANAGER,
)
FUNDS = (*LISTED, GROWTH, SMALL, BY_FILE, OTHER)
