using Moho.Formats.Surveys;
using Moho.Formats.Waveforms;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Formats;

/// <summary>How to turn files of recordings into the traces of a survey.</summary>
public sealed record RecordingOptions
{
    public WaveformOptions? Headers { get; init; }

    /// <summary>A sites table or survey folder; by default the sites table in a folder of recordings, if there is one.</summary>
    public string? Sites { get; init; }

    /// <summary>A table of shot and time, at which continuous recordings are cut; by default shots.csv beside recordings that have no shots.</summary>
    public string? ShotTimes { get; init; }

    /// <summary>A table of station, time and error_s, the recorder's clock less true time; by default clocks.csv beside the shot times.</summary>
    public string? Clocks { get; init; }

    /// <summary>The times after each shot to cut; by default from 5 s before a wave at 8 km/s to 10 s after one at 5 km/s.</summary>
    public (double FromS, double ToS)? CutWindowS { get; init; }

    /// <summary>A table of x_m and elevation_m, for the sites that have no elevation.</summary>
    public string? Topography { get; init; }

    /// <summary>The files to try, for a caller that has searched the folders itself.</summary>
    internal IReadOnlyList<string>? Found { get; init; }
}

/// <summary>Reads the recordings of a survey from files and folders.</summary>
public static class RecordingFiles
{
    private static readonly string[] NeverRecordings = [".csv", ".tsv", ".txt", ".md", ".toml", ".json", ".xml", ".xlsx", ".xls", ".png", ".svg", ".pdf", ".html", ".sgt"];
    private static readonly string[] AlwaysRecordings = [".sgy", ".segy", ".su", ".sac", ".mseed", ".seg2", ".sg2"];

    /// <summary>Reads a file, or a folder: the recordings that its survey.toml names, or else all those in it and its subfolders.</summary>
    public static Recordings Read(string path, RecordingOptions? options = null) => Read([path], options);

    /// <inheritdoc cref="Read(string, RecordingOptions?)"/>
    public static Recordings Read(IReadOnlyList<string> paths, RecordingOptions? options = null)
    {
        options ??= new();
        var folder = paths.FirstOrDefault(Directory.Exists);
        var survey = ReadSites(options.Sites ?? folder);
        var all = ReadTraces(paths, options.Headers, options.Found);
        var shotTimes = options.ShotTimes ?? (folder is not null && all.Traces.All(trace => trace.Shot is null && trace.StartTime is not null) ? SurveyFiles.FindTable(folder, "shots") : null);
        if (shotTimes is not null)
        {
            var clocks = options.Clocks ?? SurveyFiles.FindTable(Path.GetDirectoryName(Path.GetFullPath(shotTimes))!, "clocks");
            all = ShotCutter.Cut(all, FieldTables.ReadShotTimes(shotTimes), trace => options.CutWindowS ?? UsualWindow(trace, survey), clocks is null ? null : FieldTables.ReadClocks(clocks));
        }

        var recordings = Recordings.Of(all, survey);
        if (options.Topography is null)
        {
            return recordings;
        }

        var heightKm = FieldTables.ReadTopography(options.Topography);
        var raised = recordings.Survey.Sites.Select(site => site is { XKm: { } x, ElevationKm: null or 0, WaterDepthKm: null } ? site with { ElevationKm = Math.Round(heightKm(x), 7) } : site);
        return Recordings.Of(new(recordings.Traces) { Warnings = recordings.Warnings }, recordings.Survey.With(sites: raised));
    }

    /// <summary>Whether a path is a recording, or a folder that holds or names some.</summary>
    internal static bool Exist(string path)
    {
        try
        {
            return Candidates(path).Any(file => Open(file, isNamed: false, null, []) is not null);
        }
        catch (InputException)
        {
            return false;
        }
    }

    /// <summary>The recognised files. In a folder, other files are passed over, with a warning if they ought to be recordings.</summary>
    internal static List<(string Path, WaveformSource Source)> Open(IReadOnlyList<string> paths, WaveformOptions? headers, List<Warning> warnings, IReadOnlyList<string>? found = null)
    {
        var files = found?.Select(file => (Path: file, IsNamed: false))
            ?? paths.SelectMany(path => Candidates(path).Select(file => (Path: file, IsNamed: file == path))).DistinctBy(file => Path.GetFullPath(file.Path));
        var sources = files.Select(file => (file.Path, Source: Open(file.Path, file.IsNamed, headers, warnings)!)).Where(file => file.Source is not null).ToList();
        return sources.Count > 0 ? sources : throw NoneIn(paths.FirstOrDefault());
    }

    internal static InputException NoneIn(string? path) => new("there are no recordings here in SEG-Y, SU, miniSEED, SAC or SEG-2.", path);

    internal static Gather ReadTraces(IReadOnlyList<string> paths, WaveformOptions? headers, IReadOnlyList<string>? found = null)
    {
        var warnings = new List<Warning>();
        var sources = Open(paths, headers, warnings, found);
        WaveformFiles.RequireMemoryFor(sources.Sum(file => new FileInfo(file.Path).Length), paths[0]);
        return new([.. sources.SelectMany(file => file.Source.Traces)]) { Warnings = [.. warnings, .. sources.SelectMany(file => file.Source.Warnings)] };
    }

    /// <summary>Those of a folder's files that may be recordings, in natural order, so that 2.dat comes before 10.dat.</summary>
    internal static IEnumerable<string> Likely(IEnumerable<string> files) =>
        files.Where(file => !NeverRecordings.Contains(Path.GetExtension(file).ToLowerInvariant()) && new FileInfo(file).Length > 0)
            .OrderBy(file => Path.GetDirectoryName(file), StringComparer.Ordinal).ThenBy(file => file.Length).ThenBy(file => file, StringComparer.Ordinal);

    private static WaveformSource? Open(string path, bool isNamed, WaveformOptions? headers, List<Warning> warnings)
    {
        try
        {
            return isNamed || AlwaysRecordings.Contains(Path.GetExtension(path).ToLowerInvariant()) ? WaveformFiles.Open(path, headers) : WaveformFiles.TryOpen(path, headers);
        }
        catch (InputException error) when (!isNamed)
        {
            warnings.Add(new("file-skipped", $"Left out {error.Message}"));
            return null;
        }
    }

    private static IEnumerable<string> Candidates(string path)
    {
        if (!Directory.Exists(path))
        {
            return [path];
        }

        var named = Files.InputFile.Find(path, SurveyFiles.SettingsName) is { } settings ? SettingsFile.Read(settings).Recordings : [];
        return named.Count == 0 ? FilesIn(path) : named.Select(name => Path.Combine(path, name)).SelectMany(place => Directory.Exists(place) ? FilesIn(place) : [place]);
    }

    private static IEnumerable<string> FilesIn(string folder) =>
        Likely(Directory.EnumerateFiles(folder, "*", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 3 }));

    private static Survey? ReadSites(string? path)
    {
        if (path is null)
        {
            return null;
        }

        var isFolder = Directory.Exists(path);
        var table = isFolder ? SurveyFiles.FindTable(path, "sites") : path;
        var settings = isFolder && Files.InputFile.Find(path, SurveyFiles.SettingsName) is { } file ? SettingsFile.Read(file) : null;
        return new(table is null ? [] : SiteTable.Read(table, []).Select(row => row.Site), [], settings);
    }

    private static (double, double) UsualWindow(Trace trace, Survey? survey) =>
        survey?.FindSite(trace.Shot ?? "", SiteKind.Shot) is { } shot && (survey.FindSite(trace.Station ?? "") ?? trace.StationSite) is { } station && survey.Between(shot, station) is { } path
            ? (path.RangeKm / 8 - 5, path.RangeKm / 5 + 10)
            : (-5, 60);
}
