using System.Globalization;
using System.Text;
using Moho.Formats.Files;
using Moho.Geodesy;
using Moho.Surveys;
using Tomlyn;
using Tomlyn.Model;

namespace Moho.Formats.Surveys;

/// <summary>survey.toml. A misspelt key is refused, never ignored.</summary>
internal sealed class SettingsFile(string path, string text)
{
    private const int Version = 1;

    private static readonly string[] Keys =
    [
        "version", "name", "credit", "ellipsoid", "ties", "cover_velocity_km_s", "crust_velocity_km_s", "ignore_phases", "corrections",
        "datum_m", "phases_at_sea_level", "recordings", "fixed_terms_s", "fixed_velocities_km_s", "profiles",
    ];

    private static readonly (string Name, TimeCorrections Flag)[] Corrections = [.. Enum.GetValues<TimeCorrections>().Skip(1).Select(flag => (SurveyCorrection.NameOf(flag), flag))];

    public static SurveySettings Read(string path) => new SettingsFile(path, InputFile.ReadText(path).Replace('\u00A0', ' ')).Parse();

    public static IEnumerable<string> Names(TimeCorrections corrections) => Corrections.Where(c => corrections.HasFlag(c.Flag)).Select(c => c.Name);

    public static TimeCorrections Correction(string name) =>
        Array.Find(Corrections, c => c.Name.Equals(name.Replace('_', '-'), StringComparison.OrdinalIgnoreCase)) is { Name: not null } found
            ? found.Flag
            : throw new InputException($"'{name}' is not a correction. Use {Prose.List(Corrections.Select(c => c.Name), 10, "or")}.");

    public static void Write(SurveySettings settings, string path) => AtomicFile.WriteText(path, ToText(settings));

    public static string ToText(SurveySettings settings)
    {
        var toml = new StringBuilder($"version = {Version}\n");
        void Put(string key, object? value) => toml.Append(value switch
        {
            string single => $"{key} = {Quote(single)}\n",
            double number => $"{key} = {number.ToString(double.IsInteger(number) && Math.Abs(number) < 1e15 ? "0.0" : "R", CultureInfo.InvariantCulture)}\n",
            IEnumerable<string> list when list.Any() => $"{key} = [{string.Join(", ", list.Select(Quote))}]\n",
            _ => "",
        });

        Put("name", settings.Name);
        Put("credit", settings.Credit);
        Put("ellipsoid", settings.Ellipsoid == Ellipsoid.Wgs84 ? null : settings.Ellipsoid.Name);
        Put("ties", settings.Ties.Select(tie => $"{tie.A}={tie.B}"));
        Put("cover_velocity_km_s", settings.CoverVelocityKmS);
        Put("crust_velocity_km_s", settings.CrustVelocityKmS);
        Put("ignore_phases", settings.IgnoredPhases);
        Put("corrections", Names(settings.Corrections));
        Put("datum_m", settings.DatumKm is { } datum ? Math.Round(1000 * datum, 9) : null);
        Put("phases_at_sea_level", settings.PhasesAtSeaLevel);
        Put("recordings", settings.Recordings);
        toml.Append(settings.FixedVelocitiesKmS.Count > 0 ? "\n[fixed_velocities_km_s]\n" : "");
        foreach (var (phase, velocity) in settings.FixedVelocitiesKmS)
        {
            Put(Quote(phase), velocity);
        }

        foreach (var phase in settings.FixedTerms.GroupBy(term => term.Phase))
        {
            toml.Append("\n[fixed_terms_s.").Append(Quote(phase.Key)).Append("]\n");
            phase.ToList().ForEach(term => Put(Quote(term.Site), term.TermS));
        }

        foreach (var profile in settings.Profiles)
        {
            toml.Append("\n[[profiles]]\n");
            Put("name", profile.Name);
            Put("through", profile.Through);
            Put("half_width_km", profile.HalfWidthKm);
        }

        return toml.ToString();
    }

    private static string Quote(string value) => $"\"{string.Concat(value.Select(c => c is '"' or '\\' ? $"\\{c}" : char.IsControl(c) ? $"\\u{(int)c:X4}" : $"{c}"))}\"";

    private SurveySettings Parse()
    {
        TomlTable root;
        try
        {
            root = TomlSerializer.Deserialize<TomlTable>(text) ?? [];
        }
        catch (TomlException error)
        {
            throw new InputException("this is not valid TOML. Text goes in straight quotes, lists in [ ], numbers have a decimal point, and each key appears once.", path, error.Line);
        }

        if (Number(root, "version") > Version)
        {
            throw Error("version", "the file was written by a later Moho. Update Moho to read it.");
        }

        RefuseUnknownKeys(root, Keys);
        var terms = Section(root, "fixed_terms_s");
        var velocities = Section(root, "fixed_velocities_km_s");
        return new()
        {
            Name = Text(root, "name"),
            Credit = Text(root, "credit"),
            Ellipsoid = Text(root, "ellipsoid") is { } name ? At("ellipsoid", () => Ellipsoid.Named(name)) : Ellipsoid.Wgs84,
            Ties = [.. Texts(root, "ties").Select(tie => tie.Split('=', StringSplitOptions.TrimEntries) is [{ Length: > 0 } a, { Length: > 0 } b] ? (a, b) : throw Error("ties", $"'{tie}' is not a tie. Write \"SHOT=STATION\"."))],
            CoverVelocityKmS = Velocity(root, "cover_velocity_km_s"),
            CrustVelocityKmS = Velocity(root, "crust_velocity_km_s"),
            IgnoredPhases = Texts(root, "ignore_phases"),
            Corrections = Texts(root, "corrections").Aggregate(TimeCorrections.None, (all, one) => all | At("corrections", () => Correction(one))),
            DatumKm = Number(root, "datum_m") / 1000,
            PhasesAtSeaLevel = Texts(root, "phases_at_sea_level"),
            Recordings = Texts(root, "recordings"),
            FixedTerms = [.. terms.Keys.SelectMany(phase => Section(terms, phase).Keys.Select(site => (phase, site, Number(Section(terms, phase), site)!.Value)))],
            FixedVelocitiesKmS = velocities.Keys.ToDictionary(phase => phase, phase => Velocity(velocities, phase)!.Value, StringComparer.Ordinal),
            Profiles = !root.TryGetValue("profiles", out var profiles) ? []
                : profiles is TomlTableArray tables ? [.. tables.Select(ReadProfile)]
                : throw Error("profiles", "start each profile with [[profiles]] on a line of its own."),
        };
    }

    private ProfileDefinition ReadProfile(TomlTable table, int index)
    {
        RefuseUnknownKeys(table, ["name", "through", "half_width_km"]);
        return new(Text(table, "name") ?? $"{index + 1}", Texts(table, "through")) { HalfWidthKm = Number(table, "half_width_km") };
    }

    private void RefuseUnknownKeys(TomlTable table, string[] known)
    {
        if (table.Keys.FirstOrDefault(key => !known.Contains(key)) is { } unknown)
        {
            throw Error(unknown, $"'{unknown}' is not a setting here. Use {Prose.List(known, 20, "or")}.");
        }
    }

    private TomlTable Section(TomlTable table, string key) => !table.TryGetValue(key, out var value) ? [] : value as TomlTable ?? throw Error(key, $"{key} should be a [section] of names and values.");

    private string? Text(TomlTable table, string key) => !table.TryGetValue(key, out var value) ? null : value as string ?? throw Error(key, $"{key} should be text in quotes.");

    private string[] Texts(TomlTable table, string key) => !table.TryGetValue(key, out var value) ? [] : value switch
    {
        string single => [single],
        TomlArray list when list.All(item => item is string or long) => [.. list.Select(item => Convert.ToString(item, CultureInfo.InvariantCulture)!)],
        TomlArray pairs when key == "ties" && pairs.All(item => item is TomlArray { Count: 2 }) => [.. pairs.Select(pair => string.Join('=', (TomlArray)pair!))],
        _ => throw Error(key, $"{key} should be a list such as [\"A\", \"B\"]."),
    };

    private double? Number(TomlTable table, string key) => !table.TryGetValue(key, out var value) ? null : value switch
    {
        long whole => whole,
        double number when double.IsFinite(number) => number,
        _ => throw Error(key, $"{key} should be a number, with no quotes."),
    };

    private double? Velocity(TomlTable table, string key) => Number(table, key) is var velocity && velocity is <= 0 or > 20 ? throw Error(key, $"{key} must lie between 0 and 20 km/s.") : velocity;

    private T At<T>(string key, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            throw Error(key, error.Problem);
        }
    }

    private InputException Error(string key, string problem) =>
        new(problem, path, Array.FindIndex(text.Split('\n'), line => line.TrimStart(' ', '\t', '[', '"').StartsWith(key, StringComparison.Ordinal)) is >= 0 and var index ? index + 1 : null);
}
