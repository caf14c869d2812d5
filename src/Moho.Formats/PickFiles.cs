using Moho.Formats.Files;
using Moho.Formats.Tomography;
using Moho.Surveys;
using Moho.Tomography.Setup;

namespace Moho.Formats;

/// <summary>The kinds of file that picks come in.</summary>
public enum PickFormat
{
    /// <summary>Moho's own survey folder, or a table of picks.</summary>
    Survey,

    /// <summary>pyGIMLi's first arrivals.</summary>
    Sgt,
    Tomo2d,
}

/// <summary>Reads picks from any kind of file, which is told from its content, and writes those of other programs.</summary>
public static class PickFiles
{
    /// <summary>Everything in the file. The sites of a .sgt or tomo2d line have <see cref="Site.XKm"/>; a survey on a map stays on its map.</summary>
    public static Survey Read(string path) => FormatOf(path) switch
    {
        PickFormat.Sgt => SgtFile.Read(WordLine.Read(path), path),
        PickFormat.Tomo2d => Tomo2dPicks.Read(WordLine.Read(path), path),
        _ => SurveyFiles.Read(path),
    };

    /// <summary>The same, with <see cref="Site.XKm"/> for every site: a survey on a map is projected onto its first profile, or else its best straight line.</summary>
    public static Survey ReadProfile(string path) => ProfilePicks.OnLine(Read(path));

    /// <summary>Anything that is not recognised is taken for a survey, whose reader will say what is wrong with it.</summary>
    internal static PickFormat FormatOf(string path)
    {
        var start = File.Exists(path) ? FirstLines(path) : [];
        return Tomo2dPicks.Recognises(start) ? PickFormat.Tomo2d
            : SgtFile.Recognises(start) || (File.Exists(path) && path.EndsWith(".sgt", StringComparison.OrdinalIgnoreCase)) ? PickFormat.Sgt
            : PickFormat.Survey;
    }

    /// <summary>Writes a survey, projected onto a line if the format needs one. The warnings say what the format could not hold.</summary>
    public static IReadOnlyList<Warning> Write(Survey survey, string path, PickFormat format)
    {
        if (format == PickFormat.Survey)
        {
            SurveyFiles.Write(survey, path);
            return [];
        }

        var line = ProfilePicks.OnLine(survey);
        var warnings = (format == PickFormat.Sgt ? SgtFile.Write(line, path) : Tomo2dPicks.Write(line, path)).ToList();
        var shortened = line.Picks.Count(pick => Math.Abs(pick.RangeKm - Math.Abs(line.ShotOf(pick).XKm!.Value - line.StationOf(pick).XKm!.Value)) > 0.005 * pick.RangeKm);
        if (shortened > 0)
        {
            warnings.Add(new("ranges-changed", $"{path} holds only positions along a line, which changes the range of {Prose.Count(shortened, "pick")} by more than 0.5 %."));
        }

        return warnings;
    }

    private static List<WordLine> FirstLines(string path)
    {
        using var stream = InputFile.Open(path);

        // Looking into a pipe would use up what the reader needs.
        var start = new byte[stream.CanSeek ? Math.Min(stream.Length, 8192) : 0];
        stream.ReadExactly(start);
        try
        {
            return WordLine.Split(InputFile.Decode(start, path), path);
        }
        catch (InputException)
        {
            // Binary, so perhaps a workbook.
            return [];
        }
    }
}
