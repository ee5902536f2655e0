"""What the macros and the banners say."""

from xlcovid.text import Text

NO_PYTHON = Text(
    "Sin Python, los modelos y las funciones escritas no calculan; lo demás sí. Habilite las macros. Si el "
    "archivo se descargó o llegó por correo, ciérrelo y marque Propiedades > Desbloquear. Ejecute una vez "
    "«xlcovid install». Excel para Mac y la web no usan Python.",
    "Without Python the models and typed functions do not calculate; the rest does. Enable macros. If the "
    "file was downloaded or mailed, close it and tick Properties > Unblock. Run 'xlcovid install' once. "
    "Excel for Mac and the web cannot use Python.",
)
MODELS_NEED_PYTHON = Text(
    "Este modelo necesita Python y las macros habilitadas.", "This model needs Python, and macros enabled."
)
# Of Windows' error 5, "Access is denied", in English, Spanish, Portuguese, French, Italian and German.
DENIALS = ("is denied", "negado", "s refus", "o negato", "verweigert")
NO_BUTTON = Text(
    "«Cargar datos» necesita un libro .xlsm de xlcovid, abierto con las macros habilitadas. Para un .xlsx, "
    "ciérrelo y arrástrelo con los datos sobre run.py, o use «xlcovid refresh LIBRO --data ARCHIVO».",
    "'Load data' needs an .xlsm workbook of xlcovid's, opened with macros enabled. For an .xlsx, close it "
    "and drop it with the data on run.py, or use 'xlcovid refresh BOOK --data FILE'.",
)
# Each becomes a VBA function of that name.
DIALOGS = {
    "BookLanguage": Text("es", "en"),
    "NoPythonMessage": Text(
        "xlcovid no logra iniciar Python. Ejecute «xlcovid install» y vuelva a abrir el programa; «xlcovid "
        "doctor» dice qué falla. En Excel para Mac o la web, use la edición .xlsx.",
        "xlcovid cannot start Python. Use 'xlcovid install' and open the program again; 'xlcovid doctor' "
        "names the fault. In Excel for Mac or the web, use the .xlsx edition.",
    ),
    "BlockedMessage": Text(
        "Windows no deja que Excel inicie Python. Suele ser una regla de Microsoft Defender, que solo su "
        "administrador puede cambiar. Use la edición .xlsx, que no necesita Python dentro de Excel: "
        "«xlcovid build DATOS -o libro.xlsx».",
        "Windows does not let Excel start Python. That is usually a rule of Microsoft Defender, which only "
        "your administrator can change. Use the .xlsx edition, which needs no Python inside Excel: "
        "'xlcovid build DATA -o book.xlsx'.",
    ),
    "OwnPythonMessage": Text(
        "xlcovid no inicia Python para este libro: un ajuste suyo nombra un intérprete, una ruta o módulos, "
        "y un libro no debe elegir qué programa se ejecuta. Borre ese ajuste y recalcule con Ctrl+Alt+F9.",
        "xlcovid does not start Python for this workbook: a setting of its own names an interpreter, a path "
        "or modules, and a workbook must not choose which program is started. Delete that setting, and "
        "recalculate with Ctrl+Alt+F9.",
    ),
    "NoTableMessage": Text(
        "No se encuentra la tabla de los últimos 20 días (el nombre out_last20), o su hoja está oculta.",
        "The table of the last 20 days (the name out_last20) is missing, or its sheet is hidden.",
    ),
    "LoadTitle": Text("Cargar datos", "Load data"),
    "Last20Title": Text("Últimos 20 días", "Last 20 days"),
    "AcceptLabel": Text("Aceptar", "OK"),
    "CancelLabel": Text("Cancelar", "Cancel"),
    "DataFilesLabel": Text("Datos", "Data"),
    "AllFilesLabel": Text("Todos los archivos", "All files"),
    "ConfirmMessage": Text("¿Cargar estos datos en el libro?", "Load these data into the workbook?"),
    "NotLoadedMessage": Text(
        "No se cargó nada: el libro sigue igual.", "Nothing was loaded: the workbook is as it was."
    ),
    "HalfLoadedMessage": Text(
        "La carga se interrumpió a medias: no guarde este libro. Tal como estaba antes, quedó en",
        "Loading stopped half way: do not save this workbook. As it was before, it is kept in",
    ),
}
