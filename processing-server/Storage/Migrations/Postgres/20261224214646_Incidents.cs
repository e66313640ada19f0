using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Framewatch.Server.Storage.Migrations.Postgres
{
    /// <inheritdoc />
    internal partial class Incidents : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "incident_id",
                table: "alarms",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "raised_ticks",
                table: "alarms",
                type: "bigint",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "incidents",
                columns: table => new
                {
                    id = table.Column<string>(type: "text", nullable: false),
                    cause = table.Column<string>(type: "text", nullable: false),
                    kinds = table.Column<string>(type: "text", nullable: false),
                    lead_id = table.Column<string>(type: "text", nullable: false),
                    alarm_count = table.Column<int>(type: "integer", nullable: false),
                    acknowledged_severity = table.Column<string>(type: "character varying(32)", maxLength: 32, nullable: true),
                    channel_id = table.Column<int>(type: "integer", nullable: false),
                    channel = table.Column<string>(type: "text", nullable: false),
                    run_id = table.Column<long>(type: "bigint", nullable: false),
                    kind = table.Column<string>(type: "text", nullable: false),
                    severity = table.Column<string>(type: "character varying(32)", maxLength: 32, nullable: false),
                    origin = table.Column<string>(type: "character varying(32)", maxLength: 32, nullable: false),
                    started_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    last_seen_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    ended_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    first_frame = table.Column<long>(type: "bigint", nullable: false),
                    last_frame = table.Column<long>(type: "bigint", nullable: false),
                    start_ticks = table.Column<long>(type: "bigint", nullable: false),
                    end_ticks = table.Column<long>(type: "bigint", nullable: false),
                    value = table.Column<double>(type: "double precision", nullable: false),
                    threshold = table.Column<double>(type: "double precision", nullable: false),
                    raised_ticks = table.Column<long>(type: "bigint", nullable: true),
                    acknowledged_by = table.Column<string>(type: "text", nullable: true),
                    acknowledged_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    comment = table.Column<string>(type: "text", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_incidents", x => x.id);
                    table.ForeignKey(
                        name: "FK_incidents_channels_channel_id",
                        column: x => x.channel_id,
                        principalTable: "channels",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "notes",
                columns: table => new
                {
                    id = table.Column<string>(type: "text", nullable: false),
                    reason = table.Column<string>(type: "text", nullable: false),
                    yellow_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    red_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    raised_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    channel_id = table.Column<int>(type: "integer", nullable: false),
                    channel = table.Column<string>(type: "text", nullable: false),
                    run_id = table.Column<long>(type: "bigint", nullable: false),
                    kind = table.Column<string>(type: "text", nullable: false),
                    severity = table.Column<string>(type: "character varying(32)", maxLength: 32, nullable: false),
                    origin = table.Column<string>(type: "character varying(32)", maxLength: 32, nullable: false),
                    started_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    last_seen_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    ended_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    first_frame = table.Column<long>(type: "bigint", nullable: false),
                    last_frame = table.Column<long>(type: "bigint", nullable: false),
                    start_ticks = table.Column<long>(type: "bigint", nullable: false),
                    end_ticks = table.Column<long>(type: "bigint", nullable: false),
                    value = table.Column<double>(type: "double precision", nullable: false),
                    threshold = table.Column<double>(type: "double precision", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_notes", x => x.id);
                    table.ForeignKey(
                        name: "FK_notes_channels_channel_id",
                        column: x => x.channel_id,
                        principalTable: "channels",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "snapshots",
                columns: table => new
                {
                    channel_id = table.Column<int>(type: "integer", nullable: false),
                    part = table.Column<string>(type: "character varying(32)", maxLength: 32, nullable: false),
                    run_id = table.Column<long>(type: "bigint", nullable: false),
                    position = table.Column<long>(type: "bigint", nullable: false),
                    bytes = table.Column<byte[]>(type: "bytea", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_snapshots", x => new { x.channel_id, x.part });
                    table.ForeignKey(
                        name: "FK_snapshots_channels_channel_id",
                        column: x => x.channel_id,
                        principalTable: "channels",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateIndex(
                name: "IX_alarms_incident_id_channel_id_started_at",
                table: "alarms",
                columns: new[] { "incident_id", "channel_id", "started_at" });

            migrationBuilder.CreateIndex(
                name: "IX_incidents_channel_id",
                table: "incidents",
                column: "channel_id");

            migrationBuilder.CreateIndex(
                name: "IX_incidents_channel_started_at",
                table: "incidents",
                columns: new[] { "channel", "started_at" });

            migrationBuilder.CreateIndex(
                name: "IX_incidents_ended_at_channel_id",
                table: "incidents",
                columns: new[] { "ended_at", "channel_id" });

            migrationBuilder.CreateIndex(
                name: "IX_incidents_started_at_id",
                table: "incidents",
                columns: new[] { "started_at", "id" });

            migrationBuilder.CreateIndex(
                name: "IX_notes_channel_id",
                table: "notes",
                column: "channel_id");

            migrationBuilder.CreateIndex(
                name: "IX_notes_channel_started_at",
                table: "notes",
                columns: new[] { "channel", "started_at" });

            migrationBuilder.CreateIndex(
                name: "IX_notes_ended_at_channel_id",
                table: "notes",
                columns: new[] { "ended_at", "channel_id" });

            migrationBuilder.CreateIndex(
                name: "IX_notes_started_at_id",
                table: "notes",
                columns: new[] { "started_at", "id" });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "incidents");

            migrationBuilder.DropTable(
                name: "notes");

            migrationBuilder.DropTable(
                name: "snapshots");

            migrationBuilder.DropIndex(
                name: "IX_alarms_incident_id_channel_id_started_at",
                table: "alarms");

            migrationBuilder.DropColumn(
                name: "incident_id",
                table: "alarms");

            migrationBuilder.DropColumn(
                name: "raised_ticks",
                table: "alarms");
        }
    }
}
