using System.Text;
using Framewatch.Transport;
using Framewatch.UnitTests.Media;

namespace Framewatch.UnitTests.Transport;

/// <summary>Each check of TR 101 290 is raised by its own fault, and by no other.</summary>
public sealed class PriorityTests
{
    private readonly Broadcast air = new Broadcast().Play(50);

    [Fact]
    public void A_clean_multiplex_has_no_error_across_the_wrap_of_its_clock_and_its_rates_add_up()
    {
        var report = air.Play(200).Check().Report();

        Assert.Equal("", Errors(report.Counts));
        Assert.Equal(752, report.Kbps!.Value, 6);
        Assert.Equal([112.8, 75.2], report.Programmes.Select(programme => Math.Round(programme.Kbps!.Value, 6)));
        Assert.Equal(752, report.Pids.Sum(pid => pid.Kbps!.Value), 6);
    }

    [Theory]
    [InlineData(0, 11, "")]
    [InlineData(0, 14, "pat_errors 1")]
    [InlineData(0x20, 11, "")]
    [InlineData(0x20, 28, "pmt_errors 2")]
    [InlineData(0x101, 15, "")]
    [InlineData(0x101, 120, "pts_errors 1")]
    [InlineData(0x101, 130, "pid_errors 1, pts_errors 1")]
    [InlineData(0x100, 1, "")]
    [InlineData(0x100, 2, "pcr_repetition_errors 1, pcr_discontinuity_errors 1")]
    public void A_pid_that_stays_away_is_missed_after_its_limit(int pid, int ticks, string errors)
    {
        air.Silent.Add(pid);
        air.Play(ticks).Silent.Clear();

        Assert.Equal(errors, Errors(air.Play(10).Check().Counts()));
    }

    [Fact]
    public void An_error_of_one_programme_is_not_held_against_the_other()
    {
        air.Packets.Remove(air.Last(0x200));
        var monitor = air.Play(5).Check();

        Assert.Equal(["", "lost_packets 1, continuity_errors 1"], monitor.Report()
            .Programmes.Select(programme => Errors(programme.Counts)));
        Assert.Equal((0, 1), (monitor.TakeFaults(2, 188 * 49 * 20), monitor.TakeFaults(2, long.MaxValue)));
    }

    [Theory]
    [InlineData(10, false, "")]
    [InlineData(16, false, "pcr_accuracy_errors 1")]
    [InlineData(-Broadcast.PcrPerTick * 9, false, "pcr_discontinuity_errors 1")]
    [InlineData(-Broadcast.PcrPerTick * 9, true, "")]
    [InlineData(Broadcast.PcrPerTick * 9000, false, "pcr_discontinuity_errors 1")]
    public void A_step_in_the_clock_is_judged_by_its_size(long ticks, bool announced, string errors)
    {
        air.Pcr += ticks;
        air.Play(1).Last(0x100)[5] |= (byte)(announced ? 0x80 : 0);

        Assert.Equal(errors, Errors(air.Play(30).Check().Counts()));
    }

    [Fact]
    public void Damaged_wrong_and_scrambled_tables_are_told_apart()
    {
        air.Last(0x20)[15] ^= 1;
        air.Last(0x21)[3] |= 0x80;
        Broadcast.Section(0x42, 1).CopyTo(air.Last(0), 5);

        Assert.Equal("scrambled_packets 1, pat_errors 1, pmt_errors 1, crc_errors 1", Errors(air.Play(5).Check().Counts()));
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 0)]
    public void Scrambling_needs_a_cat_and_the_first_clear_programme_is_the_default(bool hasCat, int errors)
    {
        air.AddSection(hasCat ? 1 : 0x10, Broadcast.Section(1, 0xFFFF));
        air.Play(100).Packets.FindAll(packet => Broadcast.PidOf(packet) == 0x100).ForEach(packet => packet[3] |= 0x80);
        var monitor = air.Check();

        Assert.Equal((errors, 0), (monitor.Counts().CatErrors, monitor.Counts().Faults));
        Assert.Equal((true, 2), (monitor.Programme(1)!.Scrambled, monitor.Programme(null)!.Number));
    }

    [Fact]
    public void A_programme_keeps_its_counts_when_it_moves_and_its_old_pid_is_not_missed()
    {
        air.Packets.Remove(air.Last(0x100));
        air.Play(1).VideoPid = 0x300;
        var programme = air.Play(200).Check().Programme(1)!;

        Assert.Equal((0x300, "lost_packets 1, continuity_errors 1"), (programme.Video!.Pid, Errors(programme.Counts)));
        Assert.InRange(programme.Counts.Packets, 3 * 251 - 2, 3 * 251);
    }

    [Fact]
    public void What_the_receiver_itself_lost_is_no_error()
    {
        var monitor = air.Check();
        air.Play(100).Packets.Clear();

        monitor.Feed(new byte[77]);
        monitor.Excuse();
        air.Play(50).Packets.ForEach(packet => monitor.Feed(packet));

        Assert.Equal("", Errors(monitor.Counts()));
    }

    [Fact]
    public void A_live_stream_that_loses_its_only_clock_is_still_timed()
    {
        var monitor = air.Check();
        air.Packets.Clear();
        air.Silent.Add(0x100);

        air.Play(200).Packets.ForEach(packet => monitor.Feed(packet, TimeSpan.FromMilliseconds(2)));

        Assert.Equal("pid_errors 1", Errors(monitor.Counts()));
    }

    [Theory]
    [InlineData("54C2656CC265", "Te\u0301le\u0301")]
    [InlineData("01BFD5E0D2EBD9", "Первый")]
    [InlineData("100002A3F364BC", "Łódź")]
    [InlineData("15E697A5E69CAC", "日本")]
    [InlineData("8641871B42", "AB")]
    public void A_name_is_read_in_its_character_set_from_a_section_of_several_packets(string hex, string name)
    {
        byte[] text = Convert.FromHexString(hex), provider = Encoding.ASCII.GetBytes(new string('p', 200));
        byte[] service =
            [0x48, (byte)(3 + provider.Length + text.Length), 1, (byte)provider.Length, .. provider, (byte)text.Length, .. text];
        air.AddSection(0x11, Broadcast.Section(0x42, 1, [0, 1, 0xFF, 0, 2, 0xFC, 0, (byte)service.Length, .. service]));

        Assert.Equal(name, air.Check().Programme(2)!.Name);
    }

    [Theory]
    [InlineData("mpeg2video -g 12 -bf 2 -sc_threshold 1000000000")]
    [InlineData("libx264 -x264-params keyint=12:bframes=2:b-adapt=0:scenecut=0:open-gop=1:slices=2")]
    [InlineData("libx265 -preset ultrafast -x265-params keyint=12:bframes=2:b-adapt=0:scenecut=0:log-level=error")]
    public void FFmpegs_constant_rate_output_is_clean_and_shows_its_group_of_pictures(string encoder)
    {
        using var shop = new Workshop();
        var monitor = new TransportMonitor();

        monitor.Feed(shop.Bytes("a.ts", $"{Workshop.Picture(5, "160x96")} {Workshop.Tone(5)} -c:v {encoder} -muxrate 2000000"));

        var gop = monitor.Programme(null)!.Gop!;
        Assert.Equal("", Errors(monitor.Counts()));
        Assert.Equal(2000, monitor.Report().Kbps!.Value, 1);
        Assert.Equal((12, 3), (Math.Round(gop.Length), Math.Round(gop.AnchorDistance)));
        Assert.True(gop.PacketsI > gop.PacketsP && gop.PacketsP > gop.PacketsB && gop.PacketsB >= 1, $"{gop}");
    }

    private static string Errors(TransportCounts counts) =>
        string.Join(", ", counts.Named().Where(named => named.Count > 0).Skip(1).Select(named => $"{named.Name} {named.Count}"));
}
