import segno
from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import func, select

from rexdb.i18n import _
from rexdb.records.accounts import directory, links, operations
from rexdb.records.models import Account
from rexdb.records.queries.paging import Paging
from rexdb.records.roles import ROLES, Right
from rexdb.web.access import requires
from rexdb.web.context import current_actor, read_session
from rexdb.web.editing import ExplainedForm
from rexdb.web.forms import integer_argument
from rexdb.web.labels.address import is_loopback
from rexdb.web.users.forms import ROLE_HINTS, NewUserForm, UserForm

blueprint = Blueprint("users", __name__, url_prefix="/users")

_PAGE_SIZE = 100


@blueprint.get("")
@requires(Right.ADMINISTER)
def index() -> ResponseReturnValue:
    session = read_session()
    total = session.scalar(select(func.count(Account.id))) or 0
    paging = Paging.nearest(integer_argument("page") or 1, _PAGE_SIZE, total)
    return render_template(
        "users/index.html",
        entries=directory.entries(session, offset=paging.offset, limit=paging.size),
        paging=paging,
        manages=not current_actor().site_ids,
        roles=ROLES,
        states=directory.STATES,
    )


@blueprint.route("/new", methods=["GET", "POST"])
@requires(Right.ADMINISTER)
def add() -> ResponseReturnValue:
    operations.require_manager(current_actor())
    form = NewUserForm()
    if form.validate_on_submit():
        with form.saving("add an account", done=url_for(".index")) as journal:
            account_id = operations.add_account(journal, form.name.data or "", **form.rights())
            token = operations.invite(journal, account_id)
        if not form.errors:
            return _link_page(form.name.data or "", token)
    return form.page("users/add.html", hints=ROLE_HINTS)


@blueprint.route("/<id:account_id>", methods=["GET", "POST"])
@requires(Right.ADMINISTER)
def edit(account_id: int) -> ResponseReturnValue:
    entry = _entry_or_404(account_id)
    account, sites = entry.account, [site.id for site in entry.sites]
    present = {"full_name": account.full_name, "role": account.role, "sites": sites}
    form = UserForm(record=account, data=present)
    if form.validate_on_submit():
        with form.saving("edit an account", done=url_for(".index")) as journal:
            operations.change_account(journal, account_id, form.rights(), form.version)
        if not form.errors:
            flash(_("The account “%(name)s” was saved.", name=account.name), "good")
            stepped_down = _is_own(account_id) and form.role.data != "administrator"
            return redirect(url_for("accounts.profile" if stepped_down else ".index"), 303)
    return form.page(
        "users/edit.html",
        entry=entry,
        own=_is_own(account_id),
        hints=ROLE_HINTS,
        states=directory.STATES,
    )


@blueprint.route("/<id:account_id>/reset", methods=["GET", "POST"])
@requires(Right.ADMINISTER)
def reset(account_id: int) -> ResponseReturnValue:
    account, form = _entry_or_404(account_id).account, ExplainedForm()
    if form.validate_on_submit():
        with form.saving("reset a password", done=url_for(".index")) as journal:
            token = operations.reset_password(journal, account_id)
        if not form.errors:
            return _link_page(account.name, token)
    return form.page(
        "users/confirm.html",
        account=account,
        title=_("Reset the password of %(name)s", name=account.name),
        effect=_(
            "Their password stops working, and they are signed out everywhere. You get a link "
            "at which they choose a new one."
        ),
        button=_("Reset the password"),
    )


@blueprint.route("/<id:account_id>/disable", methods=["GET", "POST"])
@requires(Right.ADMINISTER)
def disable(account_id: int) -> ResponseReturnValue:
    account, form = _entry_or_404(account_id).account, ExplainedForm()
    if form.validate_on_submit():
        with form.saving("disable an account", done=url_for(".index")) as journal:
            operations.set_disabled(journal, account_id, True)
        if not form.errors:
            flash(_("The account “%(name)s” is disabled.", name=account.name), "good")
            return redirect(url_for(".index"), 303)
    return form.page(
        "users/confirm.html",
        account=account,
        title=_("Disable %(name)s", name=account.name),
        effect=_("Their access ends at once. What they recorded stays, under their name."),
        button=_("Disable the account"),
    )


@blueprint.route("/<id:account_id>/enable", methods=["GET", "POST"])
@requires(Right.ADMINISTER)
def enable(account_id: int) -> ResponseReturnValue:
    account, form = _entry_or_404(account_id).account, ExplainedForm()
    if form.validate_on_submit():
        with form.saving("enable an account", done=url_for(".index")) as journal:
            operations.set_disabled(journal, account_id, False)
        if not form.errors:
            flash(_("The account “%(name)s” is enabled.", name=account.name), "good")
            return redirect(url_for(".index"), 303)
    return form.page(
        "users/confirm.html",
        account=account,
        title=_("Enable %(name)s", name=account.name),
        effect=_("They can sign in again, with the password that they had."),
        button=_("Enable the account"),
    )


def _link_page(name: str, token: str) -> str:
    """Answers the POST itself: a redirect would have to carry the token in a URL or a cookie."""
    url = request.url_root.rstrip("/") + links.path(token)
    return render_template(
        "users/link.html",
        name=name,
        url=url,
        unreachable=is_loopback(url),
        picture=segno.make_qr(url).png_data_uri(scale=6),
        days=links.LIFETIMES[links.PASSWORD].days,
    )


def _entry_or_404(account_id: int) -> directory.Entry:
    operations.require_manager(current_actor())
    found = directory.entries(read_session(), Account.id == account_id)
    return found[0] if found else abort(404)


def _is_own(account_id: int) -> bool:
    return account_id == current_actor().account_id
