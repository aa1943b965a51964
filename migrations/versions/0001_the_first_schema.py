"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "account",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("full_name", sa.Text(), nullable=True),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("language", sa.Text(), nullable=True),
        sa.Column("disabled", sa.Boolean(), nullable=False),
        sa.Column("password_set_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("password_reset_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "role IN ('viewer', 'technician', 'engineer', 'administrator')",
            name=op.f("ck_account_known_role"),
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_account")),
        sa.UniqueConstraint("key", name=op.f("uq_account_key")),
    )
    with op.batch_alter_table("account", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_account_created_in"), ["created_in"], unique=False)

    op.create_table(
        "saved_mapping",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("headings", sa.JSON(), nullable=False),
        sa.Column("mapping", sa.JSON(), nullable=False),
        sa.Column("saved_by", sa.Text(), nullable=False),
        sa.Column("saved_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_saved_mapping")),
    )
    op.create_table(
        "setting",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_setting")),
    )
    op.create_table(
        "sign_in_attempt",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("name_hash", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("made_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_sign_in_attempt")),
    )
    with op.batch_alter_table("sign_in_attempt", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_sign_in_attempt_address"), ["address"], unique=False)
        batch_op.create_index(
            batch_op.f("ix_sign_in_attempt_name_hash"), ["name_hash"], unique=False
        )

    op.create_table(
        "survey",
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("release", sa.Text(), nullable=False),
        sa.Column("counted_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("change_set_id", sa.Integer(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("language", name=op.f("pk_survey")),
    )
    op.create_table(
        "change_set",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("made_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("actor", sa.Text(), nullable=False),
        sa.Column("account_id", sa.Integer(), nullable=True),
        sa.Column("via", sa.Text(), nullable=False),
        sa.Column("summary", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("submission", sa.Text(), nullable=True),
        sa.Column("undoes_id", sa.Integer(), nullable=True),
        sa.CheckConstraint(
            "via IN ('form', 'import', 'api', 'command')", name=op.f("ck_change_set_known_via")
        ),
        sa.ForeignKeyConstraint(
            ["account_id"], ["account.id"], name=op.f("fk_change_set_account_id")
        ),
        sa.ForeignKeyConstraint(
            ["undoes_id"], ["change_set.id"], name=op.f("fk_change_set_undoes_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_change_set")),
        sa.UniqueConstraint("submission", name=op.f("uq_change_set_submission")),
        sa.UniqueConstraint("undoes_id", name=op.f("uq_change_set_undoes_id")),
    )
    with op.batch_alter_table("change_set", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_change_set_account_id"), ["account_id"], unique=False)

    op.create_table(
        "link",
        sa.Column("token_hash", sa.Text(), nullable=False),
        sa.Column("purpose", sa.Text(), nullable=False),
        sa.Column("account_id", sa.Integer(), nullable=True),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.CheckConstraint(
            "purpose IN ('first-administrator', 'password', 'demo')",
            name=op.f("ck_link_known_purpose"),
        ),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_link_account_id")),
        sa.PrimaryKeyConstraint("token_hash", name=op.f("pk_link")),
    )
    with op.batch_alter_table("link", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_link_account_id"), ["account_id"], unique=False)

    op.create_table(
        "password",
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("hash", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["account_id"], ["account.id"], name=op.f("fk_password_account_id")
        ),
        sa.PrimaryKeyConstraint("account_id", name=op.f("pk_password")),
    )
    op.create_table(
        "sign_in",
        sa.Column("token_hash", sa.Text(), nullable=False),
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_sign_in_account_id")),
        sa.PrimaryKeyConstraint("token_hash", name=op.f("pk_sign_in")),
    )
    with op.batch_alter_table("sign_in", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_sign_in_account_id"), ["account_id"], unique=False)

    op.create_table(
        "upload",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("made_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("plan", sa.JSON(), nullable=False),
        sa.Column("outcome", sa.JSON(), nullable=False),
        sa.Column("loaded", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["account.id"], name=op.f("fk_upload_account_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_upload")),
    )
    with op.batch_alter_table("upload", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_upload_account_id"), ["account_id"], unique=False)

    op.create_table(
        "api_token",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("read_only", sa.Boolean(), nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("revoked", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["account_id"], ["account.id"], name=op.f("fk_api_token_account_id")
        ),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_api_token_created_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_api_token")),
    )
    with op.batch_alter_table("api_token", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_api_token_account_id"), ["account_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_api_token_created_in"), ["created_in"], unique=False)

    op.create_table(
        "change",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("change_set_id", sa.Integer(), nullable=False),
        sa.Column("record", sa.Text(), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("before", sa.JSON(), nullable=False),
        sa.Column("after", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["change_set_id"], ["change_set.id"], name=op.f("fk_change_change_set_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_change")),
    )
    with op.batch_alter_table("change", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_change_change_set_id"), ["change_set_id"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_change_record_record_id"), ["record", "record_id"], unique=False
        )

    op.create_table(
        "equipment_class",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("label_en", sa.Text(), nullable=True),
        sa.Column("label_fr", sa.Text(), nullable=True),
        sa.Column("retired", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_equipment_class_created_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_equipment_class")),
        sa.UniqueConstraint("key", name=op.f("uq_equipment_class_key")),
    )
    with op.batch_alter_table("equipment_class", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_equipment_class_created_in"), ["created_in"], unique=False
        )

    op.create_table(
        "saved_study",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("remark", sa.Text(), nullable=True),
        sa.Column("arguments", sa.Text(), nullable=False),
        sa.Column("voided", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_saved_study_created_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_saved_study")),
    )
    with op.batch_alter_table("saved_study", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_saved_study_created_in"), ["created_in"], unique=False)

    op.create_table(
        "saved_system",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("definition", sa.JSON(), nullable=False),
        sa.Column("voided", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_saved_system_created_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_saved_system")),
    )
    with op.batch_alter_table("saved_system", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_saved_system_created_in"), ["created_in"], unique=False
        )
        batch_op.create_index(
            "uq_saved_system_key",
            ["key"],
            unique=True,
            sqlite_where=sa.text("voided = 0"),
            postgresql_where=sa.text("NOT voided"),
        )

    op.create_table(
        "site",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("timezone", sa.Text(), nullable=False),
        sa.Column("records_from", sa.DateTime(timezone=True), nullable=True),
        sa.Column("records_until", sa.DateTime(timezone=True), nullable=True),
        sa.Column("is_default", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint("records_from < records_until", name=op.f("ck_site_records_in_order")),
        sa.ForeignKeyConstraint(["created_in"], ["change_set.id"], name=op.f("fk_site_created_in")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_site")),
        sa.UniqueConstraint("key", name=op.f("uq_site_key")),
    )
    with op.batch_alter_table("site", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_site_created_in"), ["created_in"], unique=False)
        batch_op.create_index(
            "uq_site_default",
            ["is_default"],
            unique=True,
            sqlite_where=sa.text("is_default = 1"),
            postgresql_where=sa.text("is_default"),
        )

    op.create_table(
        "upload_part",
        sa.Column("upload_id", sa.Integer(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.CheckConstraint(
            "role IN ('source', 'rejected')", name=op.f("ck_upload_part_known_role")
        ),
        sa.ForeignKeyConstraint(
            ["upload_id"], ["upload.id"], name=op.f("fk_upload_part_upload_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("upload_id", "role", "number", name=op.f("pk_upload_part")),
    )
    op.create_table(
        "withdrawn",
        sa.Column("record", sa.Text(), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("withdrawn_in", sa.Integer(), nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=True),
        sa.Column("content", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_withdrawn_created_in")
        ),
        sa.ForeignKeyConstraint(
            ["withdrawn_in"], ["change_set.id"], name=op.f("fk_withdrawn_withdrawn_in")
        ),
        sa.PrimaryKeyConstraint("record", "record_id", name=op.f("pk_withdrawn")),
    )
    with op.batch_alter_table("withdrawn", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_withdrawn_created_in"), ["created_in"], unique=False)
        batch_op.create_index(
            batch_op.f("ix_withdrawn_withdrawn_in"), ["withdrawn_in"], unique=False
        )

    op.create_table(
        "account_site",
        sa.Column("account_id", sa.Integer(), nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["account_id"], ["account.id"], name=op.f("fk_account_site_account_id")
        ),
        sa.ForeignKeyConstraint(["site_id"], ["site.id"], name=op.f("fk_account_site_site_id")),
        sa.PrimaryKeyConstraint("account_id", "site_id", name=op.f("pk_account_site")),
    )
    op.create_table(
        "api_secret",
        sa.Column("token_id", sa.Integer(), nullable=False),
        sa.Column("token_hash", sa.Text(), nullable=False),
        sa.Column("last_used_at", sa.DateTime(timezone=True), nullable=True),
        sa.ForeignKeyConstraint(
            ["token_id"], ["api_token.id"], name=op.f("fk_api_secret_token_id")
        ),
        sa.PrimaryKeyConstraint("token_id", name=op.f("pk_api_secret")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_api_secret_token_hash")),
    )
    op.create_table(
        "attribute",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("class_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("unit", sa.Text(), nullable=True),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("label_en", sa.Text(), nullable=True),
        sa.Column("label_fr", sa.Text(), nullable=True),
        sa.Column("retired", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "kind IN ('code', 'number', 'text')", name=op.f("ck_attribute_known_kind")
        ),
        sa.ForeignKeyConstraint(
            ["class_id"], ["equipment_class.id"], name=op.f("fk_attribute_class_id")
        ),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_attribute_created_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_attribute")),
        sa.UniqueConstraint("class_id", "key", name=op.f("uq_attribute_class_id_key")),
    )
    with op.batch_alter_table("attribute", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_attribute_created_in"), ["created_in"], unique=False)

    op.create_table(
        "campaign",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("identifier", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("class_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("objective", sa.Text(), nullable=True),
        sa.Column("failure_definition", sa.Text(), nullable=True),
        sa.Column("conditions", sa.Text(), nullable=True),
        sa.Column("planned_units", sa.Integer(), nullable=True),
        sa.Column("planned_duration", sa.Double(), nullable=True),
        sa.Column("time_unit", sa.Text(), nullable=True),
        sa.Column("settings", sa.JSON(), nullable=False),
        sa.Column("closed", sa.Boolean(), nullable=False),
        sa.Column("voided", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "kind IN ('life', 'static', 'sequential', 'accelerated', 'sudden-death', 'growth', 'degradation', 'halt')",
            name=op.f("ck_campaign_known_kind"),
        ),
        sa.CheckConstraint(
            "planned_duration > 0", name=op.f("ck_campaign_planned_duration_positive")
        ),
        sa.CheckConstraint("planned_units > 0", name=op.f("ck_campaign_planned_units_positive")),
        sa.ForeignKeyConstraint(
            ["class_id"], ["equipment_class.id"], name=op.f("fk_campaign_class_id")
        ),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_campaign_created_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_campaign")),
        sa.UniqueConstraint("key", name=op.f("uq_campaign_key")),
    )
    with op.batch_alter_table("campaign", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_campaign_class_id"), ["class_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_campaign_created_in"), ["created_in"], unique=False)

    op.create_table(
        "equipment",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("identifier", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("class_id", sa.Integer(), nullable=False),
        sa.Column("manufacturer", sa.Text(), nullable=True),
        sa.Column("model", sa.Text(), nullable=True),
        sa.Column("serial", sa.Text(), nullable=True),
        sa.Column("age_known", sa.Boolean(), nullable=False),
        sa.Column("search_key", sa.Text(), nullable=False),
        sa.Column("voided", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["class_id"], ["equipment_class.id"], name=op.f("fk_equipment_class_id")
        ),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_equipment_created_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_equipment")),
        sa.UniqueConstraint("key", name=op.f("uq_equipment_key")),
    )
    with op.batch_alter_table("equipment", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_equipment_class_id_manufacturer"),
            ["class_id", "manufacturer"],
            unique=False,
        )
        batch_op.create_index(
            batch_op.f("ix_equipment_class_id_model"), ["class_id", "model"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_equipment_class_id_voided_key"),
            ["class_id", "voided", "key"],
            unique=False,
        )
        batch_op.create_index(batch_op.f("ix_equipment_created_in"), ["created_in"], unique=False)
        batch_op.create_index(
            "ix_equipment_voided",
            ["voided", "id"],
            unique=False,
            sqlite_where=sa.text("voided = 1"),
            postgresql_where=sa.text("voided"),
        )

    op.create_table(
        "frozen_study",
        sa.Column("study_id", sa.Integer(), nullable=False),
        sa.Column("format", sa.Integer(), nullable=False),
        sa.Column("release", sa.Text(), nullable=False),
        sa.Column("summaries", sa.JSON(), nullable=False),
        sa.Column("results", sa.LargeBinary(), nullable=False),
        sa.Column("lives", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["study_id"], ["saved_study.id"], name=op.f("fk_frozen_study_study_id")
        ),
        sa.PrimaryKeyConstraint("study_id", name=op.f("pk_frozen_study")),
    )
    op.create_table(
        "position",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("site_id", sa.Integer(), nullable=False),
        sa.Column("tag", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), nullable=True),
        sa.Column("duty", sa.Double(), nullable=True),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint("duty BETWEEN 0 AND 1", name=op.f("ck_position_duty_is_a_share")),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_position_created_in")
        ),
        sa.ForeignKeyConstraint(["site_id"], ["site.id"], name=op.f("fk_position_site_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_position")),
        sa.UniqueConstraint("key", "site_id", name=op.f("uq_position_key_site_id")),
    )
    with op.batch_alter_table("position", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_position_created_in"), ["created_in"], unique=False)
        batch_op.create_index(
            batch_op.f("ix_position_site_id_key"), ["site_id", "key"], unique=False
        )

    op.create_table(
        "campaign_unit",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("stress", sa.Double(), nullable=True),
        sa.Column("second_stress", sa.Double(), nullable=True),
        sa.Column("set", sa.Text(), nullable=True),
        sa.Column("comment", sa.Text(), nullable=True),
        sa.Column("campaign_id", sa.Integer(), nullable=False),
        sa.Column("voided", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["campaign_id"], ["campaign.id"], name=op.f("fk_campaign_unit_campaign_id")
        ),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_campaign_unit_created_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_campaign_unit")),
        sa.UniqueConstraint("campaign_id", "key", name=op.f("uq_campaign_unit_campaign_id_key")),
    )
    with op.batch_alter_table("campaign_unit", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_campaign_unit_campaign_id"), ["campaign_id"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_campaign_unit_created_in"), ["created_in"], unique=False
        )

    op.create_table(
        "code",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("class_id", sa.Integer(), nullable=True),
        sa.Column("attribute_id", sa.Integer(), nullable=True),
        sa.Column("on_demand", sa.Boolean(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("label_en", sa.Text(), nullable=True),
        sa.Column("label_fr", sa.Text(), nullable=True),
        sa.Column("retired", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "(kind = 'value') = (attribute_id IS NOT NULL)", name=op.f("ck_code_value_of_attribute")
        ),
        sa.CheckConstraint(
            "(kind IN ('mode', 'part')) = (class_id IS NOT NULL)", name=op.f("ck_code_of_class")
        ),
        sa.CheckConstraint(
            "kind IN ('value', 'mode', 'part', 'mechanism', 'cause', 'detection', 'meter')",
            name=op.f("ck_code_known_kind"),
        ),
        sa.ForeignKeyConstraint(
            ["attribute_id"], ["attribute.id"], name=op.f("fk_code_attribute_id")
        ),
        sa.ForeignKeyConstraint(
            ["class_id"], ["equipment_class.id"], name=op.f("fk_code_class_id")
        ),
        sa.ForeignKeyConstraint(["created_in"], ["change_set.id"], name=op.f("fk_code_created_in")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_code")),
        sa.UniqueConstraint("attribute_id", "key", name=op.f("uq_code_attribute_id_key")),
        sa.UniqueConstraint("class_id", "kind", "key", name=op.f("uq_code_class_id_kind_key")),
    )
    with op.batch_alter_table("code", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_code_created_in"), ["created_in"], unique=False)
        batch_op.create_index(
            "uq_code_shared",
            ["kind", "key"],
            unique=True,
            sqlite_where=sa.text("class_id IS NULL AND attribute_id IS NULL"),
            postgresql_where=sa.text("class_id IS NULL AND attribute_id IS NULL"),
        )

    op.create_table(
        "halt_step",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("order", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("level", sa.Double(), nullable=True),
        sa.Column("level_unit", sa.Text(), nullable=True),
        sa.Column("dwell", sa.Double(), nullable=True),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.Column("weakness", sa.Text(), nullable=True),
        sa.Column("corrective_action", sa.Text(), nullable=True),
        sa.Column("campaign_id", sa.Integer(), nullable=False),
        sa.Column("voided", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "kind IN ('cold', 'heat', 'thermal-cycling', 'vibration', 'combined', 'other')",
            name=op.f("ck_halt_step_known_kind"),
        ),
        sa.CheckConstraint(
            "outcome IN ('works', 'operating-limit', 'destruct-limit')",
            name=op.f("ck_halt_step_known_outcome"),
        ),
        sa.CheckConstraint("dwell >= 0", name=op.f("ck_halt_step_dwell_not_negative")),
        sa.ForeignKeyConstraint(
            ["campaign_id"], ["campaign.id"], name=op.f("fk_halt_step_campaign_id")
        ),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_halt_step_created_in")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_halt_step")),
    )
    with op.batch_alter_table("halt_step", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_halt_step_campaign_id"), ["campaign_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_halt_step_created_in"), ["created_in"], unique=False)
        batch_op.create_index(
            "uq_halt_step_order",
            ["campaign_id", "order"],
            unique=True,
            sqlite_where=sa.text("voided = 0"),
            postgresql_where=sa.text("NOT voided"),
        )

    op.create_table(
        "installation",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("equipment_id", sa.Integer(), nullable=False),
        sa.Column("position_id", sa.Integer(), nullable=False),
        sa.Column("started_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("ended_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("removal_ref", sa.Text(), nullable=True),
        sa.Column("removal_comment", sa.Text(), nullable=True),
        sa.Column("voided", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "reason IN ('failure', 'preventive', 'moved', 'retired', 'unknown')",
            name=op.f("ck_installation_known_reason"),
        ),
        sa.CheckConstraint(
            "(ended_at IS NULL) = (reason IS NULL)", name=op.f("ck_installation_removal_has_reason")
        ),
        sa.CheckConstraint("started_at <= ended_at", name=op.f("ck_installation_ends_after_start")),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_installation_created_in")
        ),
        sa.ForeignKeyConstraint(
            ["equipment_id"], ["equipment.id"], name=op.f("fk_installation_equipment_id")
        ),
        sa.ForeignKeyConstraint(
            ["position_id"], ["position.id"], name=op.f("fk_installation_position_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_installation")),
    )
    with op.batch_alter_table("installation", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_installation_created_in"), ["created_in"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_installation_equipment_id_started_at"),
            ["equipment_id", "started_at"],
            unique=False,
        )
        batch_op.create_index(
            batch_op.f("ix_installation_position_id_started_at"),
            ["position_id", "started_at"],
            unique=False,
        )
        batch_op.create_index(
            "uq_installation_open_item",
            ["equipment_id"],
            unique=True,
            sqlite_where=sa.text("ended_at IS NULL AND voided = 0"),
            postgresql_where=sa.text("ended_at IS NULL AND NOT voided"),
        )
        batch_op.create_index(
            "uq_installation_open_position",
            ["position_id"],
            unique=True,
            sqlite_where=sa.text("ended_at IS NULL AND voided = 0"),
            postgresql_where=sa.text("ended_at IS NULL AND NOT voided"),
        )
        batch_op.create_index(
            "uq_installation_start",
            ["equipment_id", "started_at"],
            unique=True,
            sqlite_where=sa.text("voided = 0"),
            postgresql_where=sa.text("NOT voided"),
        )

    op.create_table(
        "campaign_measurement",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("unit_id", sa.Integer(), nullable=False),
        sa.Column("time", sa.Double(), nullable=False),
        sa.Column("value", sa.Double(), nullable=False),
        sa.Column("campaign_id", sa.Integer(), nullable=False),
        sa.Column("voided", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint('"time" >= 0', name=op.f("ck_campaign_measurement_time_not_negative")),
        sa.ForeignKeyConstraint(
            ["campaign_id"], ["campaign.id"], name=op.f("fk_campaign_measurement_campaign_id")
        ),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_campaign_measurement_created_in")
        ),
        sa.ForeignKeyConstraint(
            ["unit_id"], ["campaign_unit.id"], name=op.f("fk_campaign_measurement_unit_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_campaign_measurement")),
    )
    with op.batch_alter_table("campaign_measurement", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_campaign_measurement_campaign_id"), ["campaign_id"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_campaign_measurement_created_in"), ["created_in"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_campaign_measurement_unit_id"), ["unit_id"], unique=False
        )
        batch_op.create_index(
            "uq_campaign_measurement_time",
            ["unit_id", "time"],
            unique=True,
            sqlite_where=sa.text("voided = 0"),
            postgresql_where=sa.text("NOT voided"),
        )

    op.create_table(
        "campaign_result",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("unit_id", sa.Integer(), nullable=False),
        sa.Column("order", sa.Integer(), nullable=False),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.Column("time", sa.Double(), nullable=True),
        sa.Column("last_ok", sa.Double(), nullable=True),
        sa.Column("mode", sa.Text(), nullable=True),
        sa.Column("comment", sa.Text(), nullable=True),
        sa.Column("campaign_id", sa.Integer(), nullable=False),
        sa.Column("voided", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "outcome IN ('pass', 'failure', 'suspension')",
            name=op.f("ck_campaign_result_known_outcome"),
        ),
        sa.CheckConstraint('"time" > 0', name=op.f("ck_campaign_result_time_positive")),
        sa.CheckConstraint(
            'last_ok >= 0 AND last_ok <= "time"', name=op.f("ck_campaign_result_last_ok_before")
        ),
        sa.ForeignKeyConstraint(
            ["campaign_id"], ["campaign.id"], name=op.f("fk_campaign_result_campaign_id")
        ),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_campaign_result_created_in")
        ),
        sa.ForeignKeyConstraint(
            ["unit_id"], ["campaign_unit.id"], name=op.f("fk_campaign_result_unit_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_campaign_result")),
    )
    with op.batch_alter_table("campaign_result", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_campaign_result_campaign_id"), ["campaign_id"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_campaign_result_created_in"), ["created_in"], unique=False
        )
        batch_op.create_index(batch_op.f("ix_campaign_result_unit_id"), ["unit_id"], unique=False)
        batch_op.create_index(
            "uq_campaign_result_order",
            ["campaign_id", "order"],
            unique=True,
            sqlite_where=sa.text("voided = 0"),
            postgresql_where=sa.text("NOT voided"),
        )

    op.create_table(
        "event",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("equipment_id", sa.Integer(), nullable=False),
        sa.Column("occurred_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("ref", sa.Text(), nullable=True),
        sa.Column("ref_key", sa.Text(), nullable=True),
        sa.Column("mode_id", sa.Integer(), nullable=True),
        sa.Column("part_id", sa.Integer(), nullable=True),
        sa.Column("severity", sa.Text(), nullable=True),
        sa.Column("mechanism_id", sa.Integer(), nullable=True),
        sa.Column("cause_id", sa.Integer(), nullable=True),
        sa.Column("detection_id", sa.Integer(), nullable=True),
        sa.Column("last_ok", sa.DateTime(timezone=True), nullable=True),
        sa.Column("renewed", sa.Boolean(), nullable=False),
        sa.Column("restored", sa.DateTime(timezone=True), nullable=True),
        sa.Column("repair_hours", sa.Double(), nullable=True),
        sa.Column("cost", sa.Double(), nullable=True),
        sa.Column("comment", sa.Text(), nullable=True),
        sa.Column("awaiting_repair", sa.Boolean(), nullable=False),
        sa.Column("reviewed", sa.Boolean(), nullable=False),
        sa.Column("voided", sa.Boolean(), nullable=False),
        sa.Column("duplicate_of_id", sa.Integer(), nullable=True),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "kind <> 'failure' OR (mode_id IS NOT NULL AND severity IS NOT NULL)",
            name=op.f("ck_event_failure_has_mode"),
        ),
        sa.CheckConstraint(
            "kind = 'failure' OR NOT awaiting_repair", name=op.f("ck_event_only_failure_awaits")
        ),
        sa.CheckConstraint(
            "kind IN ('failure', 'maintenance', 'inspection')", name=op.f("ck_event_known_kind")
        ),
        sa.CheckConstraint(
            "severity IN ('critical', 'degraded', 'incipient', 'unknown')",
            name=op.f("ck_event_known_severity"),
        ),
        sa.CheckConstraint("cost >= 0", name=op.f("ck_event_cost_not_negative")),
        sa.CheckConstraint(
            "duplicate_of_id IS NULL OR voided", name=op.f("ck_event_duplicate_is_voided")
        ),
        sa.CheckConstraint("last_ok <= occurred_at", name=op.f("ck_event_last_ok_before")),
        sa.CheckConstraint("occurred_at <= restored", name=op.f("ck_event_restored_after")),
        sa.CheckConstraint("repair_hours >= 0", name=op.f("ck_event_repair_hours_not_negative")),
        sa.ForeignKeyConstraint(["cause_id"], ["code.id"], name=op.f("fk_event_cause_id")),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_event_created_in")
        ),
        sa.ForeignKeyConstraint(["detection_id"], ["code.id"], name=op.f("fk_event_detection_id")),
        sa.ForeignKeyConstraint(
            ["duplicate_of_id"], ["event.id"], name=op.f("fk_event_duplicate_of_id")
        ),
        sa.ForeignKeyConstraint(
            ["equipment_id"], ["equipment.id"], name=op.f("fk_event_equipment_id")
        ),
        sa.ForeignKeyConstraint(["mechanism_id"], ["code.id"], name=op.f("fk_event_mechanism_id")),
        sa.ForeignKeyConstraint(["mode_id"], ["code.id"], name=op.f("fk_event_mode_id")),
        sa.ForeignKeyConstraint(["part_id"], ["code.id"], name=op.f("fk_event_part_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_event")),
        sa.UniqueConstraint("ref_key", name=op.f("uq_event_ref_key")),
    )
    with op.batch_alter_table("event", schema=None) as batch_op:
        batch_op.create_index(
            "ix_event_awaiting_repair",
            ["awaiting_repair", "id"],
            unique=False,
            sqlite_where=sa.text("awaiting_repair = 1"),
            postgresql_where=sa.text("awaiting_repair"),
        )
        batch_op.create_index(batch_op.f("ix_event_created_in"), ["created_in"], unique=False)
        batch_op.create_index(
            "ix_event_duplicate",
            ["duplicate_of_id"],
            unique=False,
            sqlite_where=sa.text("duplicate_of_id IS NOT NULL"),
            postgresql_where=sa.text("duplicate_of_id IS NOT NULL"),
        )
        batch_op.create_index(
            batch_op.f("ix_event_equipment_id_occurred_at"),
            ["equipment_id", "occurred_at"],
            unique=False,
        )
        batch_op.create_index(batch_op.f("ix_event_occurred_at"), ["occurred_at"], unique=False)
        batch_op.create_index(
            "ix_event_unreviewed",
            ["reviewed", "id"],
            unique=False,
            sqlite_where=sa.text("reviewed = 0"),
            postgresql_where=sa.text("NOT reviewed"),
        )
        batch_op.create_index(
            "ix_event_voided",
            ["voided", "id"],
            unique=False,
            sqlite_where=sa.text("voided = 1"),
            postgresql_where=sa.text("voided"),
        )

    op.create_table(
        "indicator",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("class_id", sa.Integer(), nullable=False),
        sa.Column("unit", sa.Text(), nullable=True),
        sa.Column("threshold", sa.Double(), nullable=True),
        sa.Column("falls", sa.Boolean(), nullable=False),
        sa.Column("path", sa.Text(), nullable=False),
        sa.Column("part_id", sa.Integer(), nullable=True),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("label_en", sa.Text(), nullable=True),
        sa.Column("label_fr", sa.Text(), nullable=True),
        sa.Column("retired", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "path IN ('linear', 'exponential', 'power', 'paris')",
            name=op.f("ck_indicator_known_path"),
        ),
        sa.ForeignKeyConstraint(
            ["class_id"], ["equipment_class.id"], name=op.f("fk_indicator_class_id")
        ),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_indicator_created_in")
        ),
        sa.ForeignKeyConstraint(["part_id"], ["code.id"], name=op.f("fk_indicator_part_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_indicator")),
        sa.UniqueConstraint("class_id", "key", name=op.f("uq_indicator_class_id_key")),
    )
    with op.batch_alter_table("indicator", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_indicator_created_in"), ["created_in"], unique=False)

    op.create_table(
        "reading",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("equipment_id", sa.Integer(), nullable=False),
        sa.Column("meter_id", sa.Integer(), nullable=False),
        sa.Column("taken_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("value", sa.Double(), nullable=False),
        sa.Column("reset", sa.Boolean(), nullable=False),
        sa.Column("voided", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.CheckConstraint("value >= 0", name=op.f("ck_reading_value_not_negative")),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_reading_created_in")
        ),
        sa.ForeignKeyConstraint(
            ["equipment_id"], ["equipment.id"], name=op.f("fk_reading_equipment_id")
        ),
        sa.ForeignKeyConstraint(["meter_id"], ["code.id"], name=op.f("fk_reading_meter_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_reading")),
    )
    with op.batch_alter_table("reading", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_reading_created_in"), ["created_in"], unique=False)
        batch_op.create_index(batch_op.f("ix_reading_equipment_id"), ["equipment_id"], unique=False)
        batch_op.create_index(
            "uq_reading_moment",
            ["equipment_id", "meter_id", "taken_at", "reset"],
            unique=True,
            sqlite_where=sa.text("voided = 0"),
            postgresql_where=sa.text("NOT voided"),
        )

    op.create_table(
        "sheet_value",
        sa.Column("equipment_id", sa.Integer(), nullable=False),
        sa.Column("attribute_id", sa.Integer(), nullable=False),
        sa.Column("code_id", sa.Integer(), nullable=True),
        sa.Column("number", sa.Double(), nullable=True),
        sa.Column("words", sa.Text(), nullable=True),
        sa.CheckConstraint(
            "CAST(code_id IS NOT NULL AS INTEGER) + CAST(number IS NOT NULL AS INTEGER) + CAST(words IS NOT NULL AS INTEGER) = 1",
            name=op.f("ck_sheet_value_one_value"),
        ),
        sa.ForeignKeyConstraint(
            ["attribute_id"], ["attribute.id"], name=op.f("fk_sheet_value_attribute_id")
        ),
        sa.ForeignKeyConstraint(["code_id"], ["code.id"], name=op.f("fk_sheet_value_code_id")),
        sa.ForeignKeyConstraint(
            ["equipment_id"], ["equipment.id"], name=op.f("fk_sheet_value_equipment_id")
        ),
        sa.PrimaryKeyConstraint("equipment_id", "attribute_id", name=op.f("pk_sheet_value")),
    )
    with op.batch_alter_table("sheet_value", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_sheet_value_code_id_equipment_id"),
            ["code_id", "equipment_id"],
            unique=False,
        )

    op.create_table(
        "measurement",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("equipment_id", sa.Integer(), nullable=False),
        sa.Column("indicator_id", sa.Integer(), nullable=False),
        sa.Column("taken_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("value", sa.Double(), nullable=False),
        sa.Column("comment", sa.Text(), nullable=True),
        sa.Column("voided", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_measurement_created_in")
        ),
        sa.ForeignKeyConstraint(
            ["equipment_id"], ["equipment.id"], name=op.f("fk_measurement_equipment_id")
        ),
        sa.ForeignKeyConstraint(
            ["indicator_id"], ["indicator.id"], name=op.f("fk_measurement_indicator_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_measurement")),
    )
    with op.batch_alter_table("measurement", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_measurement_created_in"), ["created_in"], unique=False)
        batch_op.create_index(
            batch_op.f("ix_measurement_equipment_id"), ["equipment_id"], unique=False
        )
        batch_op.create_index(
            "uq_measurement_moment",
            ["equipment_id", "indicator_id", "taken_at"],
            unique=True,
            sqlite_where=sa.text("voided = 0"),
            postgresql_where=sa.text("NOT voided"),
        )

    op.create_table(
        "photo",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("event_id", sa.Integer(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("media_type", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.Column("thumbnail", sa.LargeBinary(), nullable=False),
        sa.Column("voided", sa.Boolean(), nullable=False),
        sa.Column("created_in", sa.Integer(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["created_in"], ["change_set.id"], name=op.f("fk_photo_created_in")
        ),
        sa.ForeignKeyConstraint(["event_id"], ["event.id"], name=op.f("fk_photo_event_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_photo")),
        sa.UniqueConstraint("event_id", "digest", name=op.f("uq_photo_event_id_digest")),
    )
    with op.batch_alter_table("photo", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_photo_created_in"), ["created_in"], unique=False)

    op.create_table(
        "replaced_part",
        sa.Column("event_id", sa.Integer(), nullable=False),
        sa.Column("part_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["event_id"], ["event.id"], name=op.f("fk_replaced_part_event_id")),
        sa.ForeignKeyConstraint(["part_id"], ["code.id"], name=op.f("fk_replaced_part_part_id")),
        sa.PrimaryKeyConstraint("event_id", "part_id", name=op.f("pk_replaced_part")),
    )
