using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Framewatch.Server.Storage.Migrations.Sqlite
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
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "raised_ticks",
                table: "alarms",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "incidents",
                columns: table => new
                {
                    id = table.Column<string>(type: "TEXT", nullable: false),
                    cause = table.Column<string>(type: "TEXT", nullable: false),
                    kinds = table.Column<string>(type: "TEXT", nullable: false),
                    lead_id = table.Column<string>(type: "TEXT", nullable: false),
                    alarm_count = table.Column<int>(type: "INTEGER", nullable: false),
                    acknowledged_severity = table.Column<string>(type: "TEXT", maxLength: 32, nullable: true),
                    channel_id = table.Column<int>(type: "INTEGER", nullable: false),
                    channel = table.Column<string>(type: "TEXT", nullable: false),
                    run_id = table.Column<long>(type: "INTEGER", nullable: false),
                    kind = table.Column<string>(type: "TEXT", nullable: false),
                    severity = table.Column<string>(type: "TEXT", maxLength: 32, nullable: false),
                    origin = table.Column<string>(type: "TEXT", maxLength: 32, nullable: false),
                    started_at = table.Column<long>(type: "INTEGER", nullable: false),
                    last_seen_at = table.Column<long>(type: "INTEGER", nullable: false),
                    ended_at = table.Column<long>(type: "INTEGER", nullable: true),
                    first_frame = table.Column<long>(type: "INTEGER", nullable: false),
                    last_frame = table.Column<long>(type: "INTEGER", nullable: false),
                    start_ticks = table.Column<long>(type: "INTEGER", nullable: false),
                    end_ticks = table.Column<long>(type: "INTEGER", nullable: false),
                    value = table.Column<double>(type: "REAL", nullable: false),
                    threshold = table.Column<double>(type: "REAL", nullable: false),
                    raised_ticks = table.Column<long>(type: "INTEGER", nullable: true),
                    acknowledged_by = table.Column<string>(type: "TEXT", nullable: true),
                    acknowledged_at = table.Column<long>(type: "INTEGER", nullable: true),
                    comment = table.Column<string>(type: "TEXT", nullable: true)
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
                    id = table.Column<string>(type: "TEXT", nullable: false),
                    reason = table.Column<string>(type: "TEXT", nullable: false),
                    yellow_at = table.Column<long>(type: "INTEGER", nullable: false),
                    red_at = table.Column<long>(type: "INTEGER", nullable: true),
                    raised_at = table.Column<long>(type: "INTEGER", nullable: true),
                    channel_id = table.Column<int>(type: "INTEGER", nullable: false),
                    channel = table.Column<string>(type: "TEXT", nullable: false),
                    run_id = table.Column<long>(type: "INTEGER", nullable: false),
                    kind = table.Column<string>(type: "TEXT", nullable: false),
                    severity = table.Column<string>(type: "TEXT", maxLength: 32, nullable: false),
                    origin = table.Column<string>(type: "TEXT", maxLength: 32, nullable: false),
                    started_at = table.Column<long>(type: "INTEGER", nullable: false),
                    last_seen_at = table.Column<long>(type: "INTEGER", nullable: false),
                    ended_at = table.Column<long>(type: "INTEGER", nullable: true),
                    first_frame = table.Column<long>(type: "INTEGER", nullable: false),
                    last_frame = table.Column<long>(type: "INTEGER", nullable: false),
                    start_ticks = table.Column<long>(type: "INTEGER", nullable: false),
                    end_ticks = table.Column<long>(type: "INTEGER", nullable: false),
                    value = table.Column<double>(type: "REAL", nullable: false),
                    threshold = table.Column<double>(type: "REAL", nullable: false)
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
                    channel_id = table.Column<int>(type: "INTEGER", nullable: false),
                    part = table.Column<string>(type: "TEXT", maxLength: 32, nullable: false),
                    run_id = table.Column<long>(type: "INTEGER", nullable: false),
                    position = table.Column<long>(type: "INTEGER", nullable: false),
                    bytes = table.Column<byte[]>(type: "BLOB", nullable: false)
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
