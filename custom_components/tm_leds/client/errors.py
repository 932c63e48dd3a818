"""What can go wrong between the client and a device."""


class TmLedsError(Exception):
    """Base of every error that the client raises."""


class UnreachableError(TmLedsError):
    """There is no connection, or it ended before the answer came."""


class BusyError(TmLedsError):
    """Too many requests are already waiting."""


class ReplyError(TmLedsError):
    """The device sent something that the protocol does not allow."""


class RefusedError(TmLedsError):
    """The device refused a request, which changed nothing. Others that came with it stand."""

    # Those of the requests that it refused, with None for the whole string.
    zones: tuple[int | None, ...] = ()

    def __init__(self, code: str, field: str | None, limits: tuple[int, int] | None) -> None:
        super().__init__(" ".join(str(part) for part in (code, field, limits) if part))
        self.code = code
        self.field = field
        self.limits = limits


class WrongDeviceError(TmLedsError):
    """Another device answers at the address."""

    def __init__(self, name: str, mac: str) -> None:
        super().__init__(f"{name} ({mac}) answers in its place")
        self.name = name
        self.mac = mac


class AuthenticationError(TmLedsError):
    """The client and the device disagree about encryption."""


class KeyRequiredError(AuthenticationError):
    """The device encrypts and the client has no key."""


class WrongKeyError(AuthenticationError):
    """The client's key is not the device's."""


class NotEncryptedError(AuthenticationError):
    """The client has a key and the device does not encrypt."""


class IncompatibleError(TmLedsError):
    """The device works, but not with this client."""


class ComponentMissingError(IncompatibleError):
    """The firmware was built without the component."""


class FirmwareTooOldError(IncompatibleError):
    """The firmware speaks only an older protocol."""


class ClientTooOldError(IncompatibleError):
    """The firmware no longer serves this client's protocol."""
