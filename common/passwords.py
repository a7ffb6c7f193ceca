from django.contrib.auth.hashers import Argon2PasswordHasher


class Argon2Hasher(Argon2PasswordHasher):
    """Argon2id in 32 MiB. Django's 100 MiB a login would let the morning rush exhaust a host."""

    memory_cost = 32 * 1024
    time_cost = 3
    parallelism = 1
