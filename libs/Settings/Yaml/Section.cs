namespace Framewatch.Settings;

/// <summary>
/// One YAML mapping. Each getter gives null for a key that is absent; for a wrong value it notes the problem and gives
/// null too, so that reading goes on. Keys match whatever their case, hyphens and underscores.
/// </summary>
public sealed class Section
{
    private readonly ReadContext context;
    private readonly Node node;
    private readonly string path;
    private readonly bool takesVariables;
    private readonly ILookup<string, Entry> entries;
    private readonly List<string> known = [];
    private bool keysAreNames;

    internal Section(ReadContext context, Node node, string path, bool takesVariables)
    {
        this.context = context;
        this.node = node;
        this.path = path;
        this.takesVariables = takesVariables;
        entries = (node.Entries ?? []).ToLookup(entry => Spelling.Fold(entry.Key));
    }

    /// <summary>Whether the key is in the file or set by a variable, even with a wrong value.</summary>
    public bool Has(string key) => Find(key) is not null;

    /// <summary>Whether the key holds a single value, for keys that have a short form and a long one.</summary>
    public bool HasValue(string key) => Find(key)?.Text is not null;

    /// <summary>Notes a problem for each of these keys that is absent or empty.</summary>
    public void Require(params string[] keys)
    {
        foreach (var key in keys.Where(key => Find(key) is null or { IsEmpty: true }))
        {
            Reject(key, "is missing; add it");
        }
    }

    public string? Text(string key) => Find(key) switch
    {
        null or { IsEmpty: true } => null,
        { Text: { } text } => text,
        _ => Refuse<string>(key, "must be a single value; if it starts with [ or {, put it in quotes"),
    };

    public bool? Flag(string key) => Value(key, UserValue.Flag, "true or false");

    /// <summary>Takes a decimal point or comma.</summary>
    public double? Number(string key, double min = double.MinValue, double max = double.MaxValue) =>
        InRange(key, Value(key, text => UserValue.Number(text), "a number such as 0.5 or 1200"), min, max, UserValue.Format);

    /// <summary>From 0 to 1, or a percentage.</summary>
    public double? Share(string key) =>
        InRange(key, Value(key, UserValue.Share, "a share such as 0.25 or 25%"), 0, 1, UserValue.Format);

    public int? WholeNumber(string key, int min = 0, int max = int.MaxValue) => (int?)InRange(
        key,
        Value(
            key,
            text => UserValue.Number(text) is { } number && double.IsInteger(number) ? number : (double?)null,
            "a whole number"),
        min,
        max,
        UserValue.Format);

    public TimeSpan? Duration(string key, TimeSpan min = default, TimeSpan? max = null) => InRange(
        key, Value(key, UserValue.Duration, "a time such as 800ms, 2.5s, 10min, 6h or 30d"),
        min, max ?? TimeSpan.FromDays(36_500), UserValue.Format);

    /// <summary>In bytes.</summary>
    public long? Size(string key, long min = 0, long max = 1L << 50) =>
        InRange(key, Value(key, UserValue.Size, "a size such as 500MB or 2GiB"), min, max, UserValue.FormatSize);

    /// <summary>One of the choices, in the choice's own spelling.</summary>
    public string? Choice(string key, params IReadOnlyCollection<string> choices) => Text(key) is { } text
        ? choices.FirstOrDefault(choice => Spelling.Same(choice, text))
            ?? Refuse<string>(key, $"cannot be {Spelling.Quote(text)}; {Spelling.Suggest(text, choices)}")
        : null;

    /// <summary>A list of values, or one value. A variable parts them with commas.</summary>
    public IReadOnlyList<string>? Texts(string key) => Find(key) switch
    {
        null => null,
        { Text: { } text, Line: null } => text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
        { Text: { } text } => [text],
        { Entries: null } list when (list.Items ?? []).All(item => item.Text is not null) =>
            [.. (list.Items ?? []).Select(item => item.Text!)],
        _ => Refuse<string[]>(key, "must be a list of single values, each on a line that starts with '- '"),
    };

    /// <summary>The mapping under a key; an empty one if the key is absent. Ask for it once.</summary>
    public Section Child(string key) => context.Open(InFile(key)?.Value ?? new Node(node.Line), PathOf(key), takesVariables);

    /// <summary>The mappings in a list; none if the key is absent. Variables do not reach into lists.</summary>
    public IReadOnlyList<Section> Items(string key, int most = int.MaxValue) => InFile(key)?.Value switch
    {
        null or { IsEmpty: true } => [],
        { Items: null } => Refuse<Section[]>(key, "must be a list; start each item with '- '") ?? [],
        { Items.Count: var count } when count > most =>
            Refuse<Section[]>(key, $"has {count} items, and the limit is {most}") ?? [],
        { Items: var items } =>
            [.. items.Select((item, i) => context.Open(item, $"{PathOf(key)}[{i + 1}]", takesVariables: false))],
    };

    /// <summary>For a mapping whose keys are the user's own names: each name, exactly as written, with its mapping.</summary>
    /// <param name="shortForm">If given, <c>name: value</c> stands for a mapping that has the value under this key.</param>
    public IReadOnlyList<(string Name, Section Section)> Named(string? shortForm = null)
    {
        keysAreNames = true;
        return [.. (node.Entries ?? []).DistinctBy(entry => entry.Key).Select(entry => (entry.Key, Open(entry)))];

        Section Open(Entry entry) => context.Open(
            entry.Value.Text is not null && shortForm is not null
                ? new Node(entry.Line, Entries: [entry with { Key = shortForm }])
                : entry.Value with { Line = entry.Line },
            PathOf(Spelling.Printable(entry.Key)),
            takesVariables: false);
    }

    /// <summary>Notes a problem with a key's value. The message follows the key's name: "must be below red".</summary>
    public void Reject(string key, string message) => context.Problems.Add(Variable(key) is not null
        ? new Problem(null, $"{VariableName(key)} {message}")
        : new Problem(InFile(key)?.Line ?? node.Line, $"{PathOf(key)} {message}"));

    /// <summary>Notes a problem with the mapping as a whole.</summary>
    public void Reject(string message) => context.Problems.Add(new Problem(node.Line, $"{path} {message}".TrimStart()));

    internal void RejectUnknownKeys()
    {
        var folded = known.Select(Spelling.Fold).ToHashSet();
        foreach (var same in (node.Entries ?? []).GroupBy(entry => keysAreNames ? entry.Key : Spelling.Fold(entry.Key)))
        {
            var (first, name) = (same.First(), Spelling.Quote(same.First().Key));
            if (!keysAreNames && !folded.Contains(same.Key))
            {
                // In { x: 0,5 } the comma ends the value, and what follows it becomes a key.
                var remedy = first.Value.IsEmpty && first.Key is [>= '0' and <= '9', ..]
                    ? "between { and }, write decimals with a point"
                    : first.Key.Contains(':') ? "put a space after the colon"
                    : Spelling.Suggest(first.Key, known);
                context.Problems.Add(new Problem(first.Line, $"unknown key {name}{(path == "" ? "" : $" in {path}")}; {remedy}"));
            }

            context.Problems.AddRange(
                same.Skip(1).Select(again => new Problem(again.Line, $"{name} is already set on line {first.Line}; keep one")));
        }
    }

    private T? Value<T>(string key, Func<string, T?> parse, string expected)
        where T : struct
    {
        var found = Find(key);
        var value = found?.Text is { } text ? parse(text) : null;
        if (found is not null && value is null)
        {
            Reject(key, found.IsEmpty
                ? $"has no value; give {expected}, or remove the line"
                : $"must be {expected}{(found.Text is null ? "" : $", not {Spelling.Quote(found.Text)}")}");
        }

        return value;
    }

    private T? InRange<T>(string key, T? value, T min, T max, Func<T, string> format)
        where T : struct, IComparable<T>
    {
        if (value is not { } number || (number.CompareTo(min) >= 0 && number.CompareTo(max) <= 0))
        {
            return value;
        }

        var bound = number.CompareTo(min) < 0 ? $"at least {format(min)}" : $"at most {format(max)}";
        Reject(key, $"must be {bound}, not {format(number)}");
        return null;
    }

    private T? Refuse<T>(string key, string message)
        where T : class
    {
        Reject(key, message);
        return null;
    }

    private Node? Find(string key)
    {
        var entry = InFile(key);
        return Variable(key) is { } text ? new Node(null, text) : entry?.Value;
    }

    private Entry? InFile(string key)
    {
        known.Add(key);
        return entries[Spelling.Fold(key)].FirstOrDefault();
    }

    private string? Variable(string key) => takesVariables ? context.Variable(VariableName(key)) : null;

    private string VariableName(string key) => YamlSettings.VariablePrefix + PathOf(key).Replace('.', '_').ToUpperInvariant();

    private string PathOf(string key) => path == "" ? key : $"{path}.{key}";
}
