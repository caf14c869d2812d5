using System.Text;

namespace Moho.Formats.Files;

/// <summary>
/// Joins European letters to accents that were saved apart, as macOS may do, so that a name is the same in every file.
/// The runtime's own normalisation needs culture data, which Moho does not load.
/// </summary>
internal static class Accents
{
    private static readonly Dictionary<char, (string Plain, string Accented)> Letters = new()
    {
        ['\u0300'] = ("AEIOUaeiou", "ÀÈÌÒÙàèìòù"),
        ['\u0301'] = ("ACEILNORSUYZaceilnorsuyz", "ÁĆÉÍĹŃÓŔŚÚÝŹáćéíĺńóŕśúýź"),
        ['\u0302'] = ("ACEGHIJOSUWYaceghijosuwy", "ÂĈÊĜĤÎĴÔŜÛŴŶâĉêĝĥîĵôŝûŵŷ"),
        ['\u0303'] = ("AINOUainou", "ÃĨÑÕŨãĩñõũ"),
        ['\u0304'] = ("AEIOUaeiou", "ĀĒĪŌŪāēīōū"),
        ['\u0306'] = ("AEGIOUaegiouИи", "ĂĔĞĬŎŬăĕğĭŏŭЙй"),
        ['\u0307'] = ("CEGIZcegz", "ĊĖĠİŻċėġż"),
        ['\u0308'] = ("AEIOUYaeiouyЕе", "ÄËÏÖÜŸäëïöüÿЁё"),
        ['\u030A'] = ("AUau", "ÅŮåů"),
        ['\u030B'] = ("OUou", "ŐŰőű"),
        ['\u030C'] = ("CDELNRSTZcdelnrstz", "ČĎĚĽŇŘŠŤŽčďěľňřšťž"),
        ['\u0327'] = ("CGKLNRSTcgklnrst", "ÇĢĶĻŅŖŞŢçģķļņŗşţ"),
        ['\u0328'] = ("AEIUaeiu", "ĄĘĮŲąęįų"),
    };

    public static string Composed(string text)
    {
        if (!text.AsSpan().ContainsAnyInRange('\u0300', '\u0328'))
        {
            return text;
        }

        var joined = new StringBuilder(text.Length);
        foreach (var c in text)
        {
            if (joined.Length > 0 && Letters.TryGetValue(c, out var letters) && letters.Plain.IndexOf(joined[^1], StringComparison.Ordinal) is >= 0 and var at)
            {
                joined[^1] = letters.Accented[at];
            }
            else
            {
                joined.Append(c);
            }
        }

        return joined.ToString();
    }
}
