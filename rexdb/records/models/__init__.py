"""The tables. Read through them freely; write through `rexdb.records.operations`."""

from rexdb.records.models.accounts import Account, AccountSite
from rexdb.records.models.api_tokens import ApiSecret, ApiToken
from rexdb.records.models.base import Base, Epoch, Record
from rexdb.records.models.campaigns import (
    Campaign,
    CampaignMeasurement,
    CampaignResult,
    CampaignUnit,
    HaltStep,
)
from rexdb.records.models.catalogue import Attribute, Code, EquipmentClass
from rexdb.records.models.condition import Indicator, Measurement
from rexdb.records.models.credentials import Link, Password, SignIn, SignInAttempt
from rexdb.records.models.events import Event, Photo, Reading, ReplacedPart
from rexdb.records.models.log import Change, ChangeSet, Setting, Withdrawn
from rexdb.records.models.plant import Equipment, Installation, Position, SheetValue, Site
from rexdb.records.models.saved_studies import FrozenStudy, SavedStudy
from rexdb.records.models.surveys import Survey
from rexdb.records.models.systems import SavedSystem
from rexdb.records.models.uploads import SavedMapping, Upload, UploadPart

__all__ = [
    "Account",
    "AccountSite",
    "ApiSecret",
    "ApiToken",
    "Attribute",
    "Base",
    "Campaign",
    "CampaignMeasurement",
    "CampaignResult",
    "CampaignUnit",
    "Change",
    "ChangeSet",
    "Code",
    "Epoch",
    "Equipment",
    "EquipmentClass",
    "Event",
    "FrozenStudy",
    "HaltStep",
    "Indicator",
    "Installation",
    "Link",
    "Measurement",
    "Password",
    "Photo",
    "Position",
    "Reading",
    "Record",
    "ReplacedPart",
    "SavedMapping",
    "SavedStudy",
    "SavedSystem",
    "Setting",
    "SheetValue",
    "SignIn",
    "SignInAttempt",
    "Site",
    "Survey",
    "Upload",
    "UploadPart",
    "Withdrawn",
]
