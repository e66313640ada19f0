using Framewatch.Analysis;
using Framewatch.Settings;

namespace Framewatch.UnitTests.Profiles;

public sealed class ProfileFileTests
{
    private const string Example = """
        alarms:
          blur: { yellow: 0.31, red: 0.62, clear: 1500ms }
          freeze: off
        masks:
          - { name: clock, x: 0.7, y: 5%, width: 0.3, height: 0.1 }
        channels:
          News 24:
            require_sound: yes
            alarms:
              blur: { red: 0.93 }
              freeze: on
          lobby:
            masks: []
            plms: { yellow: 7, red: 8 }
        """;

    private static readonly AlarmKind Blur = AlarmKinds.Find("blur")!;
    private static readonly AlarmKind Freeze = AlarmKinds.Find("freeze")!;

    [Fact]
    public void A_channel_inherits_from_the_file_and_the_file_from_the_defaults()
    {
        var set = ProfileReader.Parse(Example);
        var (news, lobby) = (set.For("News 24"), set.For("lobby"));
        Assert.Equal(Blur.Default with { Yellow = 0.31, Red = 0.93, Clear = TimeSpan.FromSeconds(1.5) }, news.RuleFor(Blur));
        Assert.Equal((true, false), (news.RuleFor(Freeze).Enabled, lobby.RuleFor(Freeze).Enabled));
        Assert.Equal((true, false), (news.RequireSound, lobby.RequireSound));
        Assert.Equal(new Mask("clock", 0.7, 0.05, 0.3, 0.1), Assert.Single(news.Masks));
        Assert.Empty(lobby.Masks);
        Assert.Equal(new PlmsLimits { Yellow = 7, Red = 8 }, lobby.Plms);
        Assert.Same(set.Shared, set.For("another"));
    }

    [Fact]
    public void The_commented_defaults_name_every_kind_and_equal_the_defaults()
    {
        var text = ProfileWriter.WriteCommented(ProfileSet.Default);
        Assert.All(AlarmKinds.All, kind => Assert.Contains($"\n  {kind.Name}:\n    enabled:", text));
        Assert.Equal("", ProfileWriter.Write(ProfileReader.Parse(text)));
        Assert.All(AlarmKinds.All, kind => Assert.NotEmpty(kind.Help));
        Assert.Contains("# Transport errors. Errors of the transport stream", text);
    }

    [Fact]
    public void What_is_written_reads_back_the_same()
    {
        var set = ProfileReader.Parse(Example);
        var quickRed = Blur.Default with { YellowHold = TimeSpan.FromHours(1), Yellow = 1e-7 };
        var odd = new Profile
        {
            Rules = set.Shared.Rules.SetItem("blur", quickRed),
            Masks = [new Mask("“a”: {b}, #c", 0, 0, 1, 1.0 / 3)],
        };
        set = set with { Channels = set.Channels.Add("yes: \"no\"", odd) };
        foreach (var again in new[] { ProfileWriter.Write(set), ProfileWriter.WriteCommented(set) }.Select(ProfileReader.Parse))
        {
            Assert.Equal(set.Channels.Keys.Order(), again.Channels.Keys.Order());
            foreach (var (expected, actual) in set.Channels.Keys.Append("").Select(name => (set.For(name), again.For(name))))
            {
                Assert.Equal(AlarmKinds.All.Select(expected.RuleFor), AlarmKinds.All.Select(actual.RuleFor));
                Assert.Equal(expected.Masks.ToList(), actual.Masks.ToList());
                Assert.Equal((expected.Plms, expected.RequireSound), (actual.Plms, actual.RequireSound));
            }
        }
    }

    [Fact]
    public void A_longer_yellow_hold_takes_the_red_hold_with_it() =>
        Assert.Equal(
            TimeSpan.FromMinutes(5),
            ProfileReader.Parse("alarms: { freeze: { yellow_hold: 5 min } }").Shared.RuleFor(Freeze).RedHold);

    [Theory]
    [InlineData("alarms:\n  blurr: off", "line 2: unknown key 'blurr' in alarms; did you mean 'blur'?")]
    [InlineData("alarms:\n  blur: 3", "line 2: alarms.blur must be true or false, not '3'")]
    [InlineData(
        "alarms:\n  blur:\n    yellow: 5\n    red: 4",
        "line 4: alarms.blur.red is 4, below yellow (5), but a higher value is worse")]
    [InlineData("alarms:\n  audio_silence:\n    yellow: -90", "set red too")]
    [InlineData("alarms:\n  blur:\n    yellow_below: 0", "line 3: unknown key 'yellow_below'")]
    [InlineData("alarms:\n  exposure:\n    yellow_below: 250", "good values lie between them")]
    [InlineData("alarms:\n  black:\n    clear: -1s", "line 3: alarms.black.clear must be at least 0s")]
    [InlineData("masks:\n  - { x: 1700, y: 0, width: 0.1, height: 0.1 }", "line 2: masks[1].x must be at most 1")]
    [InlineData("masks:\n  - { x: 0.95, y: 0, width: 0.1, height: 0.1 }", "reaches outside the picture")]
    [InlineData("masks:\n  - { x: 0, y: 0, width: 0.1 }", "masks[1].height is missing")]
    [InlineData("channels:\n  a:\n    channels: {}", "line 3: unknown key 'channels' in channels.a")]
    [InlineData("channels:\n  a: {}\n  a: {}", "line 3: 'a' is already set on line 2")]
    public void A_mistake_names_its_line_and_remedy(string yaml, string expected) =>
        Assert.Contains(expected, Assert.Throws<SettingsException>(() => ProfileReader.Parse(yaml)).Message);

    [Fact]
    public void A_profile_built_in_code_gets_a_files_checks()
    {
        Assert.Empty(ProfileReader.Check(ProfileReader.Parse(Example).Shared));
        var wrong = new Profile
        {
            Rules = Profile.Default.Rules.Add("blurr", Blur.Default).Add("blur", Blur.Default with { Hysteresis = double.NaN }),
            Masks = [.. Enumerable.Repeat(new Mask("m", 0, 0, 1, 1), Profile.MaxMasks + 1)],
        };
        Assert.Collection(
            ProfileReader.Check(wrong),
            problem => Assert.Contains("did you mean 'blur'", problem),
            problem => Assert.Contains("hysteresis", problem),
            problem => Assert.Contains("the limit is 32", problem));
    }
}
