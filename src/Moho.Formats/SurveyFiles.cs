using Moho.Formats.Files;
using Moho.Formats.Surveys;
using Moho.Formats.Tables;
using Moho.Surveys;

namespace Moho.Formats;

/// <summary>Reads and writes a survey folder: picks, sites and survey.toml.</summary>
public static class SurveyFiles
{
    internal const string SettingsName = "survey.toml";

    private static readonly string[] TableExtensions = [".csv", ".tsv", ".xlsx", ".xls", ".txt"];

    /// <summary>
    /// Reads a survey folder, or a picks table. A table takes the sites beside it if there are any, and the settings too
    /// if it is the folder's own picks table.
    /// </summary>
    public static Survey Read(string path) => ReadSource(path).Assemble(isLastUse: true);

    /// <summary>Writes picks.csv, sites.csv and survey.toml.</summary>
    public static void Write(Survey survey, string folder)
    {
        // Settings go first: should the writing stop, times are then never more corrected than their record says.
        SettingsFile.Write(survey.Settings, Path.Combine(folder, SettingsName));
        SiteTable.Write(survey.Sites, Path.Combine(folder, "sites.csv"));
        PickTable.Write(survey.AllPicks, Path.Combine(folder, "picks.csv"));
    }

    /// <param name="needsPicks">False accepts a folder that has only sites, such as a plan or unpicked recordings.</param>
    /// <param name="needsSites">False accepts a bare table of ranges and times.</param>
    internal static SurveySource ReadSource(string path, bool needsPicks = true, bool needsSites = true)
    {
        var isFolder = Directory.Exists(path);
        if (!isFolder && !File.Exists(path))
        {
            throw new InputException("no such file or folder. Give a survey folder or a picks table; 'moho example' lists ready ones.", path);
        }

        var folder = isFolder ? path : Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : ".";
        var picksPath = isFolder ? FindTable(folder, "picks") : path;
        if (picksPath is null && needsPicks)
        {
            throw new InputException("this folder has no picks.csv (or .tsv or .xlsx). Name the table so, or give its path.", path);
        }

        var warnings = new List<Warning>();
        var picks = picksPath is null ? [] : PickTable.Read(picksPath, warnings, needsSites);
        if (picks.Count == 0 && needsPicks)
        {
            throw new InputException("there are no picks under the header.", picksPath);
        }

        // A bare table names no sites, so those beside it are another table's.
        var sitesPath = picks is [{ Shot: PickTable.UnnamedShot, Station: PickTable.FirstUnnamedStation }, ..] ? null
            : picksPath is not null && Workbook.HasSheet(picksPath, SiteTable.SheetName) ? picksPath
            : FindTable(folder, "sites");
        var sites = sitesPath is null ? [] : SiteTable.Read(sitesPath, warnings, picks.Where((pick, i) => i == 0 || pick.Shot != picks[i - 1].Shot).Select(pick => pick.Shot).ToHashSet());
        var ownsSettings = isFolder || Path.GetFileNameWithoutExtension(path).Equals("picks", StringComparison.OrdinalIgnoreCase);
        var settings = ownsSettings && InputFile.Find(folder, SettingsName) is { } settingsPath ? SettingsFile.Read(settingsPath) : new();
        return new(picksPath, picks, sitesPath, sites, settings, warnings);
    }

    /// <summary>The one table in a folder with this name and any table extension, or null.</summary>
    internal static string? FindTable(string folder, string name)
    {
        var found = TableExtensions.Select(extension => InputFile.Find(folder, name + extension)).OfType<string>().ToList();
        return found.Count > 1
            ? throw new InputException($"there are {Prose.List(found.Select(file => Path.GetFileName(file)))}, and it is not clear which is current. Keep one.", folder)
            : found.FirstOrDefault();
    }
}
