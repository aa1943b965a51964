from datetime import timedelta

from flask import (
    Blueprint,
    flash,
    redirect,
    render_template,
    request,
    session,
    url_for,
)
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from rexdb.errors import Refusal
from rexdb.i18n import _
from rexdb.records.accounts import directory, entry, links, sessions
from rexdb.records.accounts.throttle import Throttled
from rexdb.records.models import Account
from rexdb.records.roles import ROLES, Right
from rexdb.web import destinations, identity
from rexdb.web.access import public, requires
from rexdb.web.accounts.forms import (
    ChangePasswordForm,
    ChoosePasswordForm,
    FirstAdministratorForm,
    LanguageForm,
    SignInForm,
)
from rexdb.web.context import (
    current_actor,
    place_among_writers,
    read_session,
    served_database,
    signed_in,
)
from rexdb.web.forms import fingerprint
from rexdb.web.language import store_choice

blueprint = Blueprint("accounts", __name__)


@blueprint.route("/sign-in", methods=["GET", "POST"])
@public()
def sign_in() -> ResponseReturnValue:
    if signed_in() and request.method != "POST":
        return _onward()
    form = SignInForm()
    if form.validate_on_submit():
        name, password = form.name.data or "", form.password.data or ""
        try:
            # This form has no nonce. Its token tells one browser's second tap from another's first.
            with place_among_writers(fingerprint(form.csrf_token.data)):
                token = entry.sign_in(served_database(), name, password, _address(), form.stay)
        except Throttled as refusal:
            form.report(refusal)
            return _sign_in_page(form)[0], 429, {"Retry-After": str(refusal.seconds)}
        except Refusal as refusal:
            form.report(refusal)
        else:
            return _enter(token, form.stay)
    return _sign_in_page(form)


def _sign_in_page(form: SignInForm) -> tuple[str, int]:
    has_accounts = read_session().scalar(select(Account.id).limit(1)) is not None
    return form.page("accounts/sign_in.html", has_accounts=has_accounts)


@blueprint.route(links.path("<token>"), methods=["GET", "POST"])
@public()
def follow_link(token: str) -> ResponseReturnValue:
    link = links.find(read_session(), token)
    if link is None:
        # People come back by the link that they were given, and tap twice on its button.
        return _onward() if signed_in() else (render_template("accounts/used_link.html"), 410)
    if link.purpose == links.DEMO:
        return _enter_demo(token)
    if link.purpose == links.FIRST_ADMINISTRATOR:
        return _become_first_administrator(token)
    return _choose_password(token, read_session().get_one(Account, link.account_id))


@blueprint.post("/sign-out")
@requires(Right.READ)
def sign_out() -> ResponseReturnValue:
    identity.end()
    flash(_("You are signed out."), "good")
    return redirect(url_for(".sign_in"), 303)


@blueprint.route("/account", methods=["GET", "POST"])
@requires(Right.READ)
def profile() -> ResponseReturnValue:
    own = _own_entry()
    form = LanguageForm(language=own.account.language or "browser")
    if form.validate_on_submit():
        store_choice(None if form.language.data == "browser" else form.language.data)
        flash(_("Your language was saved."), "good")
        return redirect(url_for(".profile"), 303)
    return form.page("accounts/profile.html", own=own, roles=ROLES)


@blueprint.route("/account/password", methods=["GET", "POST"])
@requires(Right.READ)
def change_password() -> ResponseReturnValue:
    form = ChangePasswordForm()
    if form.validate_on_submit():
        stay = sessions.LONG_STAY if session.permanent else sessions.SHORT_STAY
        current, new = form.current.data or "", form.password.data or ""
        try:
            token = entry.change_password(
                served_database(), identity.session_token(), current, new, _address(), stay
            )
        except Refusal as refusal:
            form.report(refusal)
        else:
            identity.begin(token, stay)
            flash(_("Your password was changed, and your other devices were signed out."), "good")
            return redirect(url_for(".profile"), 303)
    return form.page("accounts/change_password.html", own=_own_entry())


def _enter_demo(token: str) -> ResponseReturnValue:
    """Opening the link is enough, since nothing here is real. A browser's look ahead is not."""
    if request.method == "HEAD" or "prefetch" in request.headers.get("Sec-Purpose", ""):
        return "", 204 if request.method == "HEAD" else 503  # a failed prefetch is made again
    return _enter(entry.enter_demo(served_database(), token), sessions.LONG_STAY)


def _become_first_administrator(token: str) -> ResponseReturnValue:
    form = FirstAdministratorForm()
    if form.validate_on_submit():
        name, full_name = form.name.data or "", form.full_name.data or ""
        try:
            started = entry.become_first_administrator(
                served_database(), token, name, full_name, form.password.data or "", form.stay
            )
        except Refusal as refusal:
            form.report(refusal)
        else:
            return _enter(started, form.stay)
    return form.page("accounts/first_administrator.html")


def _choose_password(token: str, account: Account) -> ResponseReturnValue:
    form = ChoosePasswordForm()
    if form.validate_on_submit():
        password = form.password.data or ""
        try:
            started = entry.choose_password(served_database(), token, account, password, form.stay)
        except Refusal as refusal:
            form.report(refusal)
        else:
            return _enter(started, form.stay)
    return form.page("accounts/choose_password.html", account=account)


def _enter(token: str, stay: timedelta) -> ResponseReturnValue:
    identity.begin(token, stay)
    return _onward()


def _onward() -> ResponseReturnValue:
    return redirect(destinations.local(request.args.get("next")) or destinations.home())


def _own_entry() -> directory.Entry:
    [own] = directory.entries(read_session(), Account.id == current_actor().account_id)
    return own


def _address() -> str:
    return request.remote_addr or ""
