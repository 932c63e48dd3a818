"""A client for the device protocol of docs/protocol.md. It imports nothing from Home Assistant."""

from .client import Client, Listener, visit
from .errors import (
    AuthenticationError,
    BusyError,
    ClientTooOldError,
    ComponentMissingError,
    FirmwareTooOldError,
    IncompatibleError,
    KeyRequiredError,
    NotEncryptedError,
    RefusedError,
    ReplyError,
    TmLedsError,
    UnreachableError,
    WrongDeviceError,
    WrongKeyError,
)
from .models import Address, Color, Device, Facts, Frame, Light, Span, Status, String
from .session import ACTION, Session

__all__ = [
    "ACTION",
    "Address",
    "AuthenticationError",
    "BusyError",
    "Client",
    "ClientTooOldError",
    "Color",
    "ComponentMissingError",
    "Device",
    "Facts",
    "FirmwareTooOldError",
    "Frame",
    "IncompatibleError",
    "KeyRequiredError",
    "Light",
    "Listener",
    "NotEncryptedError",
    "RefusedError",
    "ReplyError",
    "Session",
    "Span",
    "Status",
    "String",
    "TmLedsError",
    "UnreachableError",
    "WrongDeviceError",
    "WrongKeyError",
    "visit",
]
