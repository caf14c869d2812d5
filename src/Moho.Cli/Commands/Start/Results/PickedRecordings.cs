using Moho.Cli.Hosting;
using Moho.Formats;
using Moho.Formats.Surveys;
using Moho.Interpretation;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Cli.Commands.Start.Results;

/// <summary>
/// Picks a folder of recordings into the results folder, which thereby becomes a survey. Once the user has corrected its
/// picks they stand as they are, and only files that were not there before are picked.
/// </summary>
internal sealed class PickedRecordings
{
    public PickedRecordings(string path, ResultFolder results, CommandRun run)
    {
        var read = Recordings = RecordingFiles.Read(path, new() { Sites = results.Adopt("sites.csv") });
        var settings = results.Adopt(SurveyFiles.SettingsName) is { } corrected ? SettingsFile.Read(corrected) : (Directory.Exists(path) ? SurveyFiles.ReadSource(path, needsPicks: false).Settings : new());
        var files = read.Traces.Select(trace => trace.File).OfType<string>().Distinct().ToList();
        string Key(string file) => $"picked {Path.GetRelativePath(Directory.Exists(path) ? path : Path.GetDirectoryName(Path.GetFullPath(path))!, file)}";
        string Size(string file) => $"{new FileInfo(file).Length} bytes";
        var fresh = files.Where(file => results.Recall(Key(file)) != Size(file)).ToHashSet();
        settings = settings with { Recordings = [Path.GetRelativePath(results.Folder, path)] };

        if (results.Adopt("picks.csv") is not { } picksPath)
        {
            Survey = Interpreter.Pick(read, run.Progress, run.Cancellation).With(settings: settings);
            results.Save("", Survey);
        }
        else if (fresh.Count == files.Count)
        {
            throw new InputException("these picks were not made from the given recordings, and would be lost. Choose another --out, or move them.", picksPath);
        }
        else
        {
            results.Save("", read.Survey.With(settings: settings));
            Survey = SurveyFiles.Read(results.Folder);
            run.Note($"Using the corrected {picksPath}. Delete it to pick everything afresh.");
            if (fresh.Count > 0)
            {
                Survey = Survey.With(picks: [.. Survey.AllPicks, .. PicksOf(fresh, Survey, run)]);
                PickTable.Write(Survey.AllPicks, picksPath);
            }
        }

        fresh.ToList().ForEach(file => results.Note(Key(file), Size(file)));
    }

    public Recordings Recordings { get; }

    public Survey Survey { get; }

    /// <summary>Whether a path holds recordings and no picks.</summary>
    public static bool AreAt(string path) => Path.Exists(path) && (!Directory.Exists(path) || SurveyFiles.FindTable(path, "picks") is null) && RecordingFiles.Exist(path);

    // The whole survey is picked again, as labels and PmP need it all, but only new traces' picks are taken.
    private IEnumerable<Pick> PicksOf(HashSet<string> files, Survey corrected, CommandRun run)
    {
        var traces = Recordings.Traces.Where(trace => files.Contains(trace.File!)).Select(trace => (trace.Shot, trace.Station)).ToHashSet();
        traces.ExceptWith(corrected.AllPicks.Select(pick => ((string?)pick.Shot, (string?)pick.Station)));
        return Interpreter.Pick(Recordings, run.Progress, run.Cancellation).AllPicks.Where(pick => traces.Contains((pick.Shot, pick.Station)));
    }
}
