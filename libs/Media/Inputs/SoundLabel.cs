namespace Framewatch.Media;

/// <summary>What a container or a playlist says of a sound track.</summary>
/// <param name="Language">Its code, of two or three letters.</param>
/// <param name="IsDefault">It is marked as the one to play.</param>
/// <param name="IsExtra">It is an audio description, a commentary or the like, which may rightly be silent.</param>
internal sealed record SoundLabel(string? Language, bool IsDefault, bool IsExtra)
{
    /// <summary>Broadcasts use either of ISO 639-2's codes for a language, and HLS that of ISO 639-1.</summary>
    private static readonly string[][] Synonyms =
    [
        .. ("ar ara,bg bul,ca cat,cs ces cze,cy cym wel,da dan,de deu ger,el ell gre,en eng,es spa,et est,eu eus baq,fa fas per,"
            + "fi fin,fr fra fre,ga gle,he heb,hi hin,hr hrv,hu hun,id ind,is isl ice,it ita,ja jpn,ko kor,lt lit,lv lav,"
            + "nl nld dut,no nor,pl pol,pt por,ro ron rum,ru rus,sk slk slo,sl slv,sr srp,sv swe,th tha,tr tur,uk ukr,vi vie,"
            + "zh zho chi").Split(',').Select(codes => codes.Split(' ')),
    ];

    /// <summary>French and British broadcasters mark audio description by these codes alone.</summary>
    private bool IsMain => !IsExtra && Language is not ("qad" or "nar");

    /// <summary>The place of the track to measure; null if there is none.</summary>
    /// <param name="tracks">In the input's order.</param>
    /// <param name="wanted">A number from 1, a language, or null for the main sound.</param>
    /// <exception cref="MediaException">No track is the wanted one.</exception>
    public static int? Choose(IReadOnlyList<SoundLabel> tracks, string? wanted)
    {
        var fitting = Fitting(tracks, wanted).ToList();
        if (fitting.Count > 0)
        {
            return fitting.MaxBy(track => (track.Item.IsMain, track.Item.IsDefault)).Index;
        }

        var present = string.Join(", ", tracks.Select((track, index) => $"{index + 1} ({track.Language ?? "no language"})"));
        return wanted is null
            ? null
            : throw new MediaException($"there is no sound track '{wanted}'; it has {(tracks.Count > 0 ? present : "none")}");
    }

    public static IEnumerable<(int Index, SoundLabel Item)> Fitting(IReadOnlyList<SoundLabel> tracks, string? wanted) =>
        tracks.Index().Where(track =>
            wanted is null || (int.TryParse(wanted, out var number) ? number == track.Index + 1 : track.Item.Speaks(wanted)));

    private static string Plain(string code)
    {
        var language = code.Split('-', ',')[0].ToLowerInvariant();
        return Array.Find(Synonyms, codes => codes.Contains(language))?[0] ?? language;
    }

    /// <summary>A wanted code with a region, such as pt-BR, must match in full.</summary>
    private bool Speaks(string wanted) => Language is not null && (wanted.Contains('-')
        ? wanted.Equals(Language, StringComparison.OrdinalIgnoreCase)
        : Plain(wanted) == Plain(Language));
}
