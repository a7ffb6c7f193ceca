from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.postgres.fields import ArrayField
from django.db import models

from common.db import never_deleted
from common.text import NAME_LIMIT
from common.wording import choices
from funds.rules.vocabulary import FirmKind, Role, Scope


class Firm(models.Model):
    code = models.CharField(max_length=12, unique=True)
    name = models.CharField(max_length=NAME_LIMIT)
    kind = models.CharField(max_length=12, choices=choices(FirmKind))

    class Meta:
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(
                fields=["kind"], condition=models.Q(kind="custodian"), name="one_custodian"
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def audit_key(self) -> str:
        return f"firm:{self.code}"


class UserManager(BaseUserManager["User"]):
    def get_queryset(self) -> models.QuerySet["User"]:
        return super().get_queryset().select_related("firm")


class User(AbstractBaseUser):
    """Deliberately without Django's permissions: there is no superuser to exempt."""

    username = models.CharField(max_length=40, unique=True)
    name = models.CharField(max_length=NAME_LIMIT)
    firm = models.ForeignKey(Firm, models.PROTECT, related_name="people")
    role = models.CharField(max_length=12, choices=choices(Role))
    email = models.EmailField(blank=True)
    phone = models.CharField(max_length=30, blank=True)
    is_active = models.BooleanField(default=True)

    objects = UserManager()

    USERNAME_FIELD = "username"

    class Meta:
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return self.name

    @property
    def audit_key(self) -> str:
        return f"user:{self.username}"

    def audit_identity(self) -> tuple[str, str, str]:
        return self.username, self.name, self.firm.name

    @property
    def is_manager_staff(self) -> bool:
        return self.role == Role.STAFF

    @property
    def is_operator(self) -> bool:
        return self.role == Role.OPERATOR

    @property
    def is_auditor(self) -> bool:
        return self.role == Role.AUDITOR

    @property
    def is_admin(self) -> bool:
        return self.role == Role.ADMIN

    @property
    def at_manager(self) -> bool:
        return self.firm.kind == FirmKind.MANAGER

    @property
    def scope(self) -> tuple[int, str, int, str]:
        """What decides which records the person's queries reach."""
        return self.pk, self.role, self.firm_id, self.firm.kind

    @property
    def at_custodian(self) -> bool:
        return self.firm.kind == FirmKind.CUSTODIAN

    @property
    def sees_unsent(self) -> bool:
        """An instruction is the manager's own business until it reaches the custodian."""
        return self.at_manager or self.is_auditor

    @property
    def is_active_admin(self) -> bool:
        return self.is_active and self.is_admin

    @property
    def is_custodian_admin(self) -> bool:
        return self.is_admin and self.at_custodian


class ApiToken(models.Model):
    """Acts as its owner, within its scopes. Its times are real ones, not a demo's."""

    owner = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=NAME_LIMIT)
    secret_hash = models.CharField(max_length=64, unique=True)
    ending = models.CharField(max_length=4)  # lets the owner tell tokens apart
    scopes = ArrayField(models.CharField(max_length=12, choices=choices(Scope)))
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.name

    @property
    def granted(self) -> list[Scope]:
        return [Scope(scope) for scope in self.scopes]
